-- Logs answers. A record that is sent again is logged only if it is now told something else.
insert into covey.answers
select *
from (
    select
        {{ model }} as model,
        cast({{ settings.record_id }} as varchar) as id_column,
        cells[1] as record_id,
        cast(cells[2] as timestamp) as decided_at,
        cast(cells[3] as bigint) as ring_id,
        cells[4] as answer
    from (select unnest(from_json({{ given }}, '[["varchar"]]')) as cells)
) as answers
{% if are_repeats %}
anti join covey.answers using (model, record_id, answer)
{% endif %}
