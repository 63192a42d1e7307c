select set_id + {{ after }} as set_id, tag from ({{ rows }})
