{% import 'lib/rings.jinja' as rings %}
-- One row per key that is on several records or that a guard excludes. No other key matters.
with keys as (
    {% for type in state.types %}
    {% if not loop.first %}union all{% endif +%}
    select
        {{ loop.index0 }} as type,
        value,
        min(node) as first_node,
        count(*) as records,
        {{ rings.reason('value', type.name, 'count(*)', settings, state) }} as reason
    from ({{ rings.uses(ref('records'), type) }}) as uses
    group by value
    {% endfor %}
)

select *
from keys
where records > 1 or reason is not null
