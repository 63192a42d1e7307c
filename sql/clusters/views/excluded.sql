{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/overrides.jinja' as overrides %}
-- One row per ID that a guard excluded, and per ID at an end of a link that --unique refused.
select id, id_type, reason, link_count
from {{ ref('_excluded') }}
{% if settings.unique %}

union all

select id, id_type, 'unique', count(distinct partner)
from (
    -- Each link is joined once and then read from both ends. DuckDB's optimiser has mistaken one
    -- branch of a mirrored union for the other.
    select
        case when ends.is_low then one.id else other.id end as id,
        case when ends.is_low then one.id_type else other.id_type end as id_type,
        case when ends.is_low then other.node else one.node end as partner
    from {{ ref('_links') }} as links
    {{ overrides.without_excluded_ends(ref) }}
    inner join {{ ref('_members') }} as one on links.low = one.node
    inner join {{ ref('_members') }} as other on links.high = other.node
    anti join {{ overrides.split_clusters(ref) }} as splits
        on least(one.group_id, other.group_id) = least(splits.one, splits.other)
        and greatest(one.group_id, other.group_id) = greatest(splits.one, splits.other)
    cross join (values (true), (false)) as ends (is_low)
    where {{ clusters.ties('links', settings) }} and one.group_id <> other.group_id
) as refused
group by id, id_type
{% endif %}
