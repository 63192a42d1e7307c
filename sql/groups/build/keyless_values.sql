{% import 'lib/keys.jinja' as keys %}
{% import 'lib/placeholders.jinja' as placeholders %}
-- One row: how many of the first values of a column hold no key by its rule, and an example.
with sampled as (
    select unnest({{ keys.written_items(column, columns) }}) as text
    from (select * from {{ ref(rows) }} limit {{ most }}) as first_rows
),

judged as (
    select text, {{ keys.cleaned('text' | safe, rule, settings.spelling(column, none, columns)) }} is null as is_keyless
    from sampled
    where not {{ placeholders.is_placeholder('text' | safe) }} and text is not null
)

select
    count(*) as looked_at,
    count(*) filter (where is_keyless) as keyless,
    min(text) filter (where is_keyless) as example
from judged
