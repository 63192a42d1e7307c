-- One row: how many rings have several records, and how many are to be halted or reviewed.
{% set halts = settings.halt | length %}
select
    count(*) filter (where size > 1) as shared,
    count(*) filter (where fired between 1 and {{ halts }}) as halt,
    count(*) filter (where fired > {{ halts }}) as review
from {{ ref('_groups') }}
