{% import 'lib/topics.jinja' as topics %}
{% set most_tags = settings.max_scored_tags %}
-- Each tag's importance in any set of tags, the most important first: the top eigenvalue of their NPMI
-- matrix, times its unit eigenvector. A pair that denoising dropped counts as 0.
create or replace macro {{ ref('coherence') }}(tags) as table
with recursive written as (
    select unnest({{ topics.listed('tags', state) }}) as name
),

-- Where the model's tags are integers, all other names become one NULL.
asked as (
    select distinct {{ topics.tag('written.name', settings, state) }} as tag
    from written
    where trim(written.name) <> ''
),

given as (
    select
        asked.tag,
        row_number() over (order by asked.tag asc nulls last) as place,
        case
            when count(*) over () <= {{ most_tags }} then count(*) over ()
            else error('coherence takes up to {{ most_tags }} tags.')
        end as size
    from asked
),

-- The matrix has 1 on its diagonal here. That adds 1 to each eigenvalue, so no negative one can be as
-- large as the top one, and leaves the eigenvectors as they are.
matrix_rows as (
    select
        one.place,
        list(
            case when one.place = other.place then 1 else coalesce(pairs.npmi, 0) end
            order by other.place asc nulls last
        ) as cells
    from given as one
    inner join given as other on other.place <= one.size
    left join {{ ref('pairs') }} as pairs
        on least(one.tag, other.tag) = pairs.tag_a and greatest(one.tag, other.tag) = pairs.tag_b
    group by one.place
),

matrix as (
    select list(matrix_rows.cells order by matrix_rows.place asc nulls last) as cells from matrix_rows
),

-- Squaring again and again leaves only the top eigenvector in the rows. Each square is scaled to a
-- trace of 1, and once the next one's trace is 1 too, nothing else is left.
powers(step, cells, next_trace) as (
    select 0, matrix.cells, {{ topics.sum_of_squares('matrix.cells') }} from matrix
    union all
    select squared.step, squared.cells, {{ topics.sum_of_squares('squared.cells') }}
    from (
        select
            powers.step + 1 as step,
            list_transform(
                powers.cells,
                lambda _row: list_transform(powers.cells, lambda _column: list_dot_product(_row, _column) / powers.next_trace)
            ) as cells
        from powers
        where powers.step < 30 and abs(powers.next_trace - 1) > 1e-13
    ) as squared
),

eigenvector as (
    select arg_max(list_transform(powers.cells, lambda _row: list_sum(_row)), powers.step) as cells from powers
)

select
    given.tag,
    round(
        (list_dot_product(matrix_rows.cells, eigenvector.cells) - eigenvector.cells[given.place])
        / sqrt(list_dot_product(eigenvector.cells, eigenvector.cells)),
        10
    ) as importance
from given
inner join matrix_rows on given.place = matrix_rows.place
cross join eigenvector
order by 2 desc nulls last, 1 asc nulls last
