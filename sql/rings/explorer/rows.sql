{% import 'lib/explorer.jinja' as server %}
{% import 'lib/ids.jinja' as ids %}
{% set source, columns = open_source() %}
-- The source's rows of a ring, as text, in order of time.
with _covey_source as not materialized (from {{ source }}),

records as materialized (
{{ part('records') }}
),

numbered as (
    select {% if settings.id %}{{ ids.column(settings.id, columns, state.integer_ids) }}{% else %}row_number() over (){% endif %} as _covey_record, *
    from _covey_source
),

held as materialized (
    {% if settings.id %}
    from numbered where _covey_record in (select id from records)
    {% else %}
    from ({{ view('_rows', 'numbered' | safe, columns) }}) where _covey_group = {{ group }}
    {% endif %}
)

select
    records.*,
    {{ columns | list }} as names,
    [{% for name in columns %}cast(held.{{ name | ident }} as varchar){% if not loop.last %}, {% endif %}{% endfor %}] as cells
from records
inner join held on records.id = held._covey_record
order by records.event_time nulls last, records.id, cells
{{ server.paged(page, page_rows) }}
