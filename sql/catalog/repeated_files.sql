{% import 'lib/catalog.jinja' as catalog %}
{% set values = columns | map('ident') | join(', ') %}
-- One row per file of a load whose rows were all in the table already. `sizes` are the numbers of
-- rows of the load's files, in order. Only a file whose first row is a repeat is compared in full.
-- The limits drop no row. They tell DuckDB which side of a join is the small one.
with hashed as not materialized (
    select _covey_place as place, hash({{ values }}) as content from ({{ catalog.placed(table, columns) }})
),

files as materialized (
    select
        file,
        size,
        (select max(place) + 1 from hashed) - sum(size) over (order by file desc) as start
    from unnest({{ sizes }}) with ordinality as given (size, file)
    where size > 0
),

first_rows as materialized (
    select files.*, hashed.content
    from files
    inner join hashed on cast(files.start as bigint) = hashed.place
    limit {{ sizes | length }}
),

suspects as materialized (
    select first_rows.*
    from first_rows
    semi join hashed on first_rows.content = hashed.content and hashed.place < first_rows.start
),

their_rows as materialized (
    select suspects.file, suspects.start, hashed.content
    from suspects
    inner join hashed on hashed.place >= suspects.start and hashed.place < suspects.start + suspects.size
    limit {{ sizes | sum }}
)

select file from suspects

except

select their_rows.file
from their_rows
anti join hashed on their_rows.content = hashed.content and hashed.place < their_rows.start

order by file
