-- One row per change of a group so far.
{% if has_earlier %}
select * from {{ ref('_changes') }}
union all
{% endif %}
select * from {{ ref('new_changes') }}
