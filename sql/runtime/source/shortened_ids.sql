-- One row: for each column of text, one of its first values that is written as Excel writes a number
-- of 12 or more digits, such as 1.23457E+15.
select
    {% for name in names %}
    min(case
        when {{ name | ident }} like '%E+__' and regexp_matches({{ name | ident }}, '^[1-9]([.,][0-9]{1,5})?E[+]([1-9][0-9])$')
        then {{ name | ident }}
    end) as example_{{ loop.index }}{% if not loop.last %},{% endif +%}
    {% endfor %}
from (select * from {{ ref(rows) }} limit {{ most }}) as first_rows
