{% import 'lib/explorer.jinja' as server %}
{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/overrides.jinja' as overrides %}
{% set source, columns = open_source() %}
{% macro texts(table, names) %}[{% for name in names %}cast({{ table | safe }}.{{ name | ident }} as varchar){% if not loop.last %}, {% endif %}{% endfor %}]{% endmacro %}
-- The source's rows of a cluster, as text. Each also has the cluster's profile, and for each column
-- its commonest value and how many different ones it has.
with _covey_source as not materialized (from {{ source }}),

members as materialized (from {{ ref('_members') }} where group_id = {{ group }}),

{% set plain = [] %}
{% for side in settings.sides if settings.spelling(side.column, side.type, columns).is_plain %}{% set _ = plain.append(side) %}{% endfor %}
{% set is_narrowed = 0 < plain | length < settings.sides | length and not (settings.unique or settings.score or settings.type_spellings) %}
{% if is_narrowed %}
-- Cleaning every row's keys is slow. So first drop the rows with a plain key of another cluster:
-- only a guard or a split can put the IDs of one row in different places.
possible as materialized (
    select id from members
    union
    select id from {{ ref('_excluded') }}
    {% if state.get('overrides') %}
    union
    select id from {{ ref('_members') }}
    where group_id in (select unnest([one, other]) from {{ overrides.split_clusters(ref) }})
    {% endif %}
),

narrowed as materialized (
    from _covey_source
    where {% for side in plain %}coalesce({{ clusters.side_id(side, settings, columns, state.integer_ids) }} in (from possible), true){% if not loop.last +%}
        and {% endif %}{% endfor +%}
),
{% endif %}

mentioning as materialized (
    from {% if is_narrowed %}narrowed{% else %}_covey_source{% endif +%}
    where {% for side in settings.sides %}{{ clusters.side_id(side, settings, columns, state.integer_ids) }} in (select id from members){% if not loop.last +%}
        or {% endif %}{% endfor +%}
),

held as materialized (
    from (
{{ view('_rows', 'mentioning' | safe, columns) }}
    )
    where _covey_group = {{ group }}
),

texts as materialized (select {{ texts('held', columns) }} as cells from held),

tallies as (
    select place, cell, count(*) as uses
    from (select unnest(cells) as cell, generate_subscripts(cells, 1) as place from texts)
    group by place, cell
),

spreads as (
    select
        place,
        first(cell order by uses desc, cell) filter (where trim(cell) <> '') as commonest,
        count(*) filter (where trim(cell) <> '') as different
    from tallies
    group by place
)

select
    cells,
    (select count(*) from texts) as total,
    {{ columns | list }} as names,
    (select list({'commonest': commonest, 'different': different} order by place) from spreads) as spreads,
    {% if settings.profile %}
    (
        select [{% for profile in settings.profiles %}{'column': {{ profile.column }}, 'rule': {{ profile.rule }}, 'value': cast(value_{{ loop.index }} as varchar)}{% if not loop.last %}, {% endif %}{% endfor %}]
        from (
{% set only %}(select {{ group }} as group_id){% endset %}
{{ view('profiles', source, columns, _rows='held' | safe, _groups=only) }}
        ) as profiles (cluster_id{% for _ in settings.profiles %}, value_{{ loop.index }}{% endfor %})
    ) as profile
    {% else %}
    [] as profile
    {% endif %}
from texts
order by cells
{{ server.paged(page, page_rows) }}
