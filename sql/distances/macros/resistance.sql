{% import 'lib/distances_pairs.jinja' as pair with context %}
-- One row: the effective resistance between a and b, and the mean steps of a random walk from a
-- to b and back, and from a to b. All are NULL where no path joins them.
create or replace macro {{ ref('resistance') }}(a, b) as table
{% if settings.resistance %}
with {{ pair.of_arguments('a', 'b', into='pairs') }},

measured as (
    select
        case when pairs.is_joined then list_distance(one.point, other.point) ** 2 end as resistance,
        one.conductance,
        other.remoteness - one.remoteness as uphill,
        pairs.source != pairs.target as is_apart,
        one.is_exact or not pairs.is_joined or pairs.source = pairs.target as is_exact
    from pairs
    inner join {{ ref('_points') }} as one on pairs.source = one.node
    inner join {{ ref('_points') }} as other on pairs.target = other.node
)

select
    resistance,
    2 * conductance * resistance as commute_time,
    case
        when not is_apart then 0
        -- An estimate is held to what is possible: each way takes at least a step.
        when resistance is not null then greatest(
            1, least(conductance * (resistance + uphill), 2 * conductance * resistance - 1)
        )
    end as hitting_time,
    is_exact
from measured
{% else %}
select
    cast(null as double) as resistance,
    cast(null as double) as commute_time,
    cast(null as double) as hitting_time,
    cast(null as boolean) as is_exact
where error({{ model + ' was built without resistances. Run its covey distances command again with --resistance.' }})
{% endif %}
