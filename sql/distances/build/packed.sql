-- One row per node: its sketch in blocks of 64 hubs, as words with a bit for each hub. `held` has
-- those in the sketch, and `digit_n` the nth binary digit of their distances.
with blocks as (
    select
        entries.node,
        hubs.block,
        {% for digit in range(state.digits) %}
        bit_or(hubs.bit * cast((entries.distance >> {{ digit }}) & 1 as ubigint)) as digit_{{ digit }},
        {% endfor %}
        bit_or(hubs.bit) as held
    from {{ ref(sketches) }} as entries
    inner join {{ ref('hub_bits') }} as hubs on entries.hub = hubs.hub
    group by entries.node, hubs.block
)

select
    node,
    list_sort(list(struct_pack(*columns(* exclude (node))))) as blocks
from blocks
group by node
order by node
