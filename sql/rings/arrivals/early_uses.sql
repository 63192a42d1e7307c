{% import 'lib/rings.jinja' as rings %}
{% set most = settings.max_links %}
-- One row per use of a key that --max-links now excludes, up to the use that took it past the limit.
-- Until then the key linked. It is left out unless all those records are being replayed.
with ranked as (
    {% for type in state.types %}
    {% if not loop.first %}union all{% endif +%}
    select
        keys.number,
        uses.node,
        row_number() over (partition by keys.number order by uses.event_time asc nulls last, uses.id) as place
    from ({{ rings.uses(ref('_members'), type, with_id=true) }}) as uses
    inner join {{ ref('keys') }} as keys on uses.value = keys.value
    where keys.type = {{ loop.index0 }} and keys.reason = 'max_links'
    {% endfor %}
),

replayed as (
    select ranked.number, ranked.node, count(*) over (partition by ranked.number) as uses
    from ranked
    semi join {{ ref('records') }} as records on ranked.node = records.node
    where ranked.place <= {{ most + 1 }}
)

select number, node from replayed where uses = {{ most + 1 }}
