{% import 'lib/dialect.jinja' as dialect %}
{% import 'lib/ids.jinja' as ids %}
-- The first record ID that is missing or wrongly repeated, with its first and last rows.
with numbered as (
    select id, row_number() over (order by place) as place
    from (
        select {{ ids.column(settings.id, columns, state.integer_ids) }} as id, {{ dialect.serial() }} as place
        from {{ ref('source') }}
    ) as source_rows
)

select id, {% include 'lib/rings_is_unnamed.jinja' %} as is_unnamed, min(place) as first_row, max(place) as last_row
from numbered
group by id
having {% include 'lib/rings_is_unnamed.jinja' %}{% if not settings.merge_rows %} or count(*) > 1{% endif +%}
order by first_row
limit 1
