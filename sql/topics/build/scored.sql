-- One row per pair still in the graph, with its NPMI among those pairs alone.
with pairs as (
    select a, b, set_count
    {% if first %}
    from {{ ref('pair_counts') }}
    where set_count >= {{ state.min_count }}
    {% else %}
    from {{ ref('scored') }}
    where npmi > {{ settings.min_consistency }}
    {% endif %}
),

ends as (
    select a as tag_no, set_count from pairs
    union all
    select b as tag_no, set_count from pairs
),

margins as (
    select tag_no, cast(sum(set_count) as double) as margin from ends group by tag_no
),

whole as (
    select cast(sum(set_count) as double) as total from ends
)

-- Rounding keeps a logarithm's last bit from deciding a tie or a threshold.
select
    pairs.a,
    pairs.b,
    pairs.set_count,
    round(
        ln(pairs.set_count * whole.total / (of_a.margin * of_b.margin)) / ln(whole.total / pairs.set_count),
        12
    ) as npmi
from pairs
inner join margins as of_a on pairs.a = of_a.tag_no
inner join margins as of_b on pairs.b = of_b.tag_no
cross join whole
