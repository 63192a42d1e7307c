select name, upper(type) as declared from pragma_table_info('covey_query', 'temp') order by cid
