-- One row per record that has gained or lost a verdict.
{% for table, other in (('reviews', '_reviews'), ('_reviews', 'reviews')) %}
{% if not loop.first %}union{% endif +%}
select id from {{ ref(table) }} anti join {{ ref(other) }} using (review_id, id, is_current)
{% endfor %}
