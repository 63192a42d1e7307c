{# Under its usual name, which its views may use, unless DuckDB keeps that name for itself. #}
{% set name = name ~ '_db' if name.lower() in ('main', 'memory', 'system', 'temp') else name %}
attach {{ path }} as {{ name | ident }} (read_only);
use {{ name | ident }};
-- Without this, Arrow would carry a UUID as text and a HUGEINT as a decimal that can't hold it.
set arrow_lossless_conversion = true
