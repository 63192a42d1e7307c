{% import 'lib/ids.jinja' as ids %}
{% import 'lib/values.jinja' as values %}
-- One row per row of the source. An end that is blank is NULL.
select
    {% if settings.length %}
    {{ values.number(state.length) }} as length,
    {% endif %}
    {% if settings.reverse_length %}
    {{ values.number(state.reverse_length) }} as reverse_length,
    {% endif %}
    {% if settings.link_label %}
    cast({{ settings.link_label | ident }} as varchar) as label,
    {% endif %}
    {{ ids.node(settings.pair[0], columns, state.integer_ids) }} as source_id,
    {{ ids.node(settings.pair[1], columns, state.integer_ids) }} as target_id
from {{ ref('source') }}
