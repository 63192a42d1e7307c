{% import 'lib/overrides.jinja' as overrides %}
-- One row per link that counts, and one per join.
select *, false as is_join
from {{ ref('pairs') }} as pairs

union all

select low, high{% for _ in settings.link_details %}, null{% endfor %}, true
from {{ overrides.in_force('join', ref) }} as joins
