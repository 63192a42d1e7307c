-- The links to regroup by: the new ones, and all those of the IDs without a cluster.
select * from {{ ref('added') }}
{% for end in ('low', 'high') %}
union
select * from {{ ref('_links') }} where {{ end | safe }} in (select node from {{ ref('unplaced_ids') }})
{% endfor %}
