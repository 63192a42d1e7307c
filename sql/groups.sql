{# What the steps of clusters and rings share. #}
{% import 'dialect.sql' as dialect %}
{% import 'ids.sql' as ids %}
{% import 'placeholders.sql' as placeholders %}

{#
The BIGINT that stands for an ID in the rounds. Builds check that no two IDs share one, and move on
to the next salt if any do. Salts past the first go through MD5, which no pattern in the IDs can foil.
#}
{% macro node(id, id_type, state) -%}
{% if state.integer_ids and id_type is none -%}
{{ id }}
{%- elif state.salt == 0 -%}
{{ dialect.hash64([id] if id_type is none else [id_type, id], [] if state.integer_ids else [id]) }}
{%- else -%}
{% set salted %}md5(concat(md5({{ id_type or '' }}), {{ state.salt }}, ':', cast({{ id }} as varchar))){% endset %}
{{ dialect.hash64([salted]) }}
{%- endif %}
{%- endmacro %}

{# Why a text value links nobody whatever the other rows hold, or NULL. #}
{% macro barred(value, value_type, settings) -%}
case
    {% for type, text in settings.blocked %}
    when {{ value }} = {{ ids.given(text) }}{% if type is not none %} and {{ value_type }} = {{ type }}{% endif %} then 'blocked'
    {% endfor %}
    when {{ false if settings.keep_placeholders else placeholders.is_placeholder(value) }} then 'placeholder'
end
{%- endmacro %}

{#
The CTEs of a breadth-first search over `edges` (here, there) from `origin` (node, goal). They end in
`chain` (node, parent, depth): a shortest path to the nearest goal, without its first node.

In an undirected graph a level's neighbours lie in the level before, the level itself or the next, so
each iteration carries the last level along instead of all that was seen.
#}
{% macro shortest_chain() -%}
search (node, parent, depth, level) as (
    select node, node, 0, 0 from origin

    union all

    select node, min(parent), min(depth), min(level)
    from (
        select
            edges.there as node,
            edges.here as parent,
            search.level + 1 as depth,
            search.level + 1 as level
        from search
        inner join edges on search.node = edges.here
        where search.depth = search.level

        union all

        select node, parent, depth, level + 1 from search
    ) as reached
    where not exists (select 1 from search inner join goals on search.node = goals.node)
    group by node
    having min(depth) >= min(level) - 1
),

found as materialized (
    select node, parent, depth from search where depth = level and depth > 0
),

chain (node, parent, depth) as (
    (select * from found where node in (select node from goals) order by depth asc nulls last, node asc nulls last limit 1)

    union all

    select found.*
    from chain
    inner join found on chain.parent = found.node
)
{%- endmacro %}

{# The stored macro `current_id`. Its parameter is named like a column, so columns are qualified. #}
{% macro current_id(ref) -%}
create or replace macro {{ ref('current_id') }}(group_id) as table
with recursive successors (id) as (
    select {{ ids.argument('group_id', true) }}

    union

    select merges.group_id
    from successors
    inner join {{ ref('history') }} as merges on successors.id = merges.from_group_id
    where merges.event = 'merge'
)

select live.group_id
from {{ ref('_groups') }} as live
where live.group_id in (select successors.id from successors)
{%- endmacro %}
