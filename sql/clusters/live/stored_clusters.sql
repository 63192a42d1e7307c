{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/overrides.jinja' as overrides %}
-- One row per cluster, by ID. It is *contested* if --unique or an override has a say in it, so
-- that a new link may make it lose members.
with contested as (
    select cast(null as bigint) as group_id where false
    {% if settings.unique %}
    union
    select unnest(list(distinct group_id)) from {{ ref('_members') }} group by component having min(group_id) < max(group_id)
    {% endif %}
    {% if state.get('overrides') %}
    union
    select unnest([one, other]) from {{ overrides.split_clusters(ref) }}
    union
    select group_id from {{ ref('_members') }} semi join {{ overrides.joined_excluded(ref) }} using (node)
    {% endif %}
)

select
    group_id,
    size,
    base_id,
    base_type,
    {{ clusters.node('base_id', 'base_type', settings, state) }} as base_node,
    {{ 'marks' | safe if settings.unique else 0 }} as marks,
    group_id in (select group_id from contested) as is_contested
from {{ ref('_groups') }}
{% if settings.unique %}
inner join (
    select group_id, bit_or({{ clusters.mark('id_type' | safe, settings) }}) as marks from {{ ref('_members') }} group by group_id
) using (group_id)
{% endif %}
order by group_id
