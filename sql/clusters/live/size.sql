-- One row: what an index of the model has to hold.
select
    (select count(*) from {{ ref('_members') }}) as ids,
    (select count(*) from {{ ref('_groups') }}) as clusters,
    (select coalesce(sum(strlen(cast(base_id as varchar)) + strlen(base_type)), 0) from {{ ref('_groups') }}) as text_bytes,
    {% if state.get('overrides') %}(select count(*) from {{ ref('_overrides') }} where low is null){% else %}0{% endif %} as waiting_overrides
