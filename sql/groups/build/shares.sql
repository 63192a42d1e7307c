-- One row per overlap, saying whether its new group is the old group's heir. The heir is the one
-- that has the longest-held member. A tie goes to the one with more of the members, and then to the
-- one that comes first in the given order. Where a server has chosen the heir, that stands.
select
    shares.old_id,
    shares.label,
    row_number() over (
        partition by shares.old_id
        order by {% if with_given %}given.label is null, {% endif %}shares.held_since, shares.size desc{% for column in order %}, new_groups.{{ column | ident }}{% endfor +%}
    ) = 1 as is_heir
from {{ ref('overlaps') }} as shares
inner join {{ ref('new_groups') }} as new_groups on shares.label = new_groups.label
{% if with_given %}
left join {{ ref('given_ids') }} as given on shares.old_id = given.group_id and shares.label = given.label
{% endif %}
