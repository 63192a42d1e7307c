delete from {{ table }}
where model = {{ model }}{% for column, value in only.items() %} and {{ column | ident }} = {{ value }}{% endfor +%}
