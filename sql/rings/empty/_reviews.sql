-- No rows: the reviews of a model that has none.
select
    cast(null as bigint) as review_id,
    cast(null as {% if state.integer_ids %}bigint{% else %}varchar{% endif %}) as id,
    cast(null as varchar) as verdict,
    cast(null as varchar) as note,
    cast(null as timestamp) as made_at,
    cast(null as timestamp) as as_of,
    cast(null as boolean) as is_current
where false
