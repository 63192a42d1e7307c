{% set tag %}cast(null as {% if state.integer_ids %}bigint{% else %}varchar{% endif %}){% endset %}
-- No rows: the pair counts of a model from a release that didn't keep them.
select
    {{ tag }} as tag_a,
    {{ tag }} as tag_b,
    cast(null as bigint) as set_count,
    cast(null as bigint) as sets_of_a,
    cast(null as bigint) as sets_of_b
where false
