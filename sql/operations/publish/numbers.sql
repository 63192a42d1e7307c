{# One row, as a subquery: the numbers that a model's published macros read. #}
(select {% for name, number in numbers.items() %}{{ number }} as {{ name | ident }}{% if not loop.last %}, {% endif %}{% endfor %})
