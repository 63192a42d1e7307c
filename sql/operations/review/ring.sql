-- One row: a ring's size, or NULL, and the ring that has taken it in, if one has.
select
    (select size from {{ groups }} where group_id = {{ ring_id }}) as size,
    (select group_id from {{ current_id }}({{ ring_id }})) as successor
