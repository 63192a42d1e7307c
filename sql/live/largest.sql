-- One row: how far from 0 a column's integers reach.
select greatest(max({{ name | ident }}), -cast(min({{ name | ident }}) as hugeint)) from {{ table }}
