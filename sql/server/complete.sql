{% set table, name = explorer.search %}
{% set weight = explorer.search_order %}
-- The IDs that hold some text, first those that start with it.
select distinct
    cast({{ name | ident }} as varchar) as text,
    {% if weight %}{{ weight | ident }}{% else %}-length(text){% endif %} as weight
from {{ ref(table) }}
where contains(lower(text), lower({{ text }}))
order by text = {{ text }} desc, starts_with(lower(text), lower({{ text }})) desc, weight desc, text
limit 8
