-- No rows: no group of a first build has an earlier ID.
select label, label as group_id from {{ ref('labelled') }} where false
