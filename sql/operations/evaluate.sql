{% import 'lib/ids.jinja' as ids %}
{% import 'lib/placeholders.jinja' as placeholders %}
{% macro in_any_order(share) %}sum(cast({{ share | safe }} as decimal(38, 18))){% endmacro %}
-- One row: how well the groups match the truth. No pair is listed: n rows in one group are
-- n (n - 1) / 2 pairs. Take the groups {a, a, b} and {b}, where a letter is a row's truth:
--
--     pairs in a group: 3    pairs with one truth: 2    pairs with both: 1
--     precision 1/3          recall 1/2                 f1 2 / (3 + 2)
--
-- B-cubed asks of each row what share of its group has its truth, and what share of its truth is in
-- its group, and takes the harmonic mean of the two averages.
with labelled as (
    select _covey_group as group_id, {{ ids.column(truth, columns, false) }} as truth
    from {{ rows }}
),

cells as (
    select group_id, truth, count(*) as n
    from labelled
    where truth is not null{% if not keeps_placeholders %} and not {{ placeholders.is_placeholder('truth' | safe) }}{% endif +%}
    group by group_id, truth
),

sized as (
    -- A row in no group is a group of one, so `together` counts only the row itself.
    select
        n,
        case when group_id is null then 1 else n end as together,
        case when group_id is null then 1 else sum(n) over (partition by group_id) end as group_size,
        sum(n) over (partition by truth) as truth_size
    from cells
),

totals as (
    -- Each pair is counted from both its rows, which cancels out in the ratios.
    select
        sum(cast(n as hugeint) * (together - 1)) as right_pairs,
        sum(cast(n as hugeint) * (group_size - 1)) as grouped_pairs,
        sum(cast(n as hugeint) * (truth_size - 1)) as true_pairs,
        {{ in_any_order('n * (together / group_size)') }} / sum(n) as bcubed_precision,
        {{ in_any_order('n * (together / truth_size)') }} / sum(n) as bcubed_recall
    from sized
)

select
    right_pairs / nullif(grouped_pairs, 0) as "precision",
    right_pairs / nullif(true_pairs, 0) as recall,
    2 * right_pairs / nullif(grouped_pairs + true_pairs, 0) as f1,
    2 * bcubed_precision * bcubed_recall / (bcubed_precision + bcubed_recall) as bcubed_f1
from totals
