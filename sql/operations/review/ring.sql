-- One row: a ring's records, or NULL, and the ring that has taken it in, if one has.
select
    (select list(cast(id as varchar)) from {{ ref('_members') }} where group_id = {{ ring_id }}) as ids,
    (select group_id from {{ ref('current_id') }}({{ ring_id }})) as successor
