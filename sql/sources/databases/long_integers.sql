-- One row if the column holds an integer that a DOUBLE would round, and otherwise none.
select 1 from {{ table }} where {{ name | ident }} not between {{ -(2 ** 53) }} and {{ 2 ** 53 }} limit 1
