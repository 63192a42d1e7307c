-- One row per member at the end of a link that starts or stops counting, and whether its cluster
-- could come apart.
select
    known.node,
    known.group_id,
    changed.lost_link or known.node in (select node from {{ ref('excluded_ids') }}) as may_split
from {{ ref('known_ids') }} as known
inner join {{ ref('changed_nodes') }} as changed on known.node = changed.node
where known.group_id is not null
{% if settings.max_links is not none %}

union all

-- An ID that has dropped under --max-links brings its old links back into play.
select members.node, members.group_id, false
from {{ ref('_members') }} as members
where members.node in (
    with freed as (
        select node
        from {{ ref('known_ids') }}
        where group_id is null and node not in (select node from {{ ref('excluded_ids') }})
    )

    select high from {{ ref('_links') }} where low in (select node from freed)
    union all
    select low from {{ ref('_links') }} where high in (select node from freed)
)
{% endif %}
