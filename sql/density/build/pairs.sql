-- One row per pair of nodes that has weight, with its repeats combined. `is_two_way` says whether the
-- source lists it in both directions, and is worked out only where a warning depends on it.
select
    least(ones.node, others.node) as low,
    greatest(ones.node, others.node) as high,
{% if settings.sums_repeats %}
    cast(sum(scaled.weight) as bigint) as weight,
{% else %}
    max(scaled.weight) as weight,
{% endif %}
    {{ 'min(ones.node) <> max(ones.node)' | safe if checks_directions else false }} as is_two_way
from {{ ref('scaled') }} as scaled
inner join {{ ref('ids') }} as ones on scaled.one = ones.id
inner join {{ ref('ids') }} as others on scaled.other = others.id
where scaled.weight > 0
group by least(ones.node, others.node), greatest(ones.node, others.node)
