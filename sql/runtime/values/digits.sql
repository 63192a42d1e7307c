{% import 'lib/values.jinja' as values %}
-- One row: the most digits that a number has before and after its point, and whether any has an exponent.
with numbers as (
    select trim({{ values.plain_digits(reading) }}) as written
    from {{ ref(rows) }}
    where not {{ values.is_blank(reading) }}
)

select
    coalesce(max(length(regexp_extract(written, '^[-+]?([0-9]*)', 1))), 0) as whole,
    coalesce(max(length(regexp_extract(written, '[.]([0-9]+)', 1))), 0) as decimals,
    count(case when regexp_matches(written, '[eE]') then 1 end) as exponents
from numbers
