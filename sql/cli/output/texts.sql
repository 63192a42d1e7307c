{% for i in range(count) %}cast(#{{ loop.index }} as varchar){% if not loop.last %}, {% endif %}{% endfor %}
