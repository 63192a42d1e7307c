{% set time = state.readings.get('label_time') %}
{% set scales = {'s': 1e6, 'ms': 1e3, 'us': 1.0, 'ns': 1e-3} %}
-- Sets the label of a record's rows, and its time in the way that the column writes times.
update {{ table }}
set {{ settings.label | ident }} = {{ label }}
{% if time %}, {{ settings.label_time | ident }} =
    {% if time.form != 'epoch' %}
    cast({{ known_at }} as timestamp)
    {% elif time.unit == 'days' %}
    25569 + epoch(cast({{ known_at }} as timestamp)) / 86400
    {% else %}
    cast(floor(epoch_us(cast({{ known_at }} as timestamp)) / {{ scales[time.unit] }}) as bigint)
    {% endif %}
{% endif %}
where {{ is_record }}
