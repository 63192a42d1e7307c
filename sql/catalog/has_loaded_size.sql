{% import 'lib/catalog.jinja' as catalog %}
-- One row: whether a table has as many rows as loads gave it, now and at each run since. A posted
-- or an erased row causes a run, so the two can't cancel out unseen.
with loaded as (
    select sum(rows) as rows, max(loaded_at) as loaded_at from ({{ catalog.current_loads(table) }})
),

sizes as (
    select count(*) as rows from {{ table[0] | ident }}.{{ table[1] | ident }}

    union all

    select runs.source_rows
    from covey.runs as runs
    inner join covey.models as models on runs.model = models.name
    where lower(models.source) in (lower({{ table[1] }}), lower({{ table[0] }} || '.' || {{ table[1] }}))
        and runs.started_at > (select loaded_at from loaded)
)

select coalesce(bool_and(sizes.rows = loaded.rows), false)
from sizes, loaded
