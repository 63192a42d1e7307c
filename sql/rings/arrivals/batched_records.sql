{% import 'lib/rings_measures.jinja' as measures %}
{% from 'lib/rings_batches.jinja' import batched %}
-- One row per record, as the kernel takes it. For each type, it gives only its number of keys.
select
    batch,
    node,
    id,
    {% for type in state.types %}
    {% set keys = type.field | ident %}
    cast({% if type.is_list %}array_length({{ keys }}){% else %}case when {{ keys }} is null then 0 else 1 end{% endif %} as bigint) as {{ keys }},
    {% endfor %}
    {% for measure in state.measures %}
    {{ measures.for_kernel(measure) }} as {{ measure.field | ident }},
    {% endfor %}
    epoch_us(event_time) as micros
from {{ batched(ref('records'), batches, ref) }} as records
