-- One page of a result table. All its columns break ties, so that no row is on two pages.
select *
from {{ table }}
where true
    {% for name, texts in filters.items() %}
    and (
        {%- for text in texts %}{% if not loop.first %} or {% endif %}
        {%- if not text %}{{ name | ident }} is null
        {%- elif is_integer(types[name]) %}{{ name | ident }} = cast({{ text }} as hugeint)
        {%- else %}{{ name | ident }} = {{ text }}
        {%- endif %}
        {%- endfor -%}
    )
    {% endfor %}
order by
    {% for name, is_descending in order %}
    {{ name | ident }} {% if is_descending %}desc{% else %}asc{% endif %} nulls last,
    {% endfor %}
    columns(*) asc nulls last
limit {{ limit }} offset {{ offset }}
