{% import 'lib/explorer.jinja' as server %}
-- What the latest runs changed, the largest {{ explorer.group[1] | safe }} first.
select changes.*, runs.started_at
from (
    from {{ ref('_changes') }}
    {% if event %}where event = {{ event }}{% endif +%}
    order by run_id desc, greatest(size_before, size_after) desc, group_id
    {{ server.paged(page, page_rows) }}
) as changes
left join covey.runs as runs using (run_id)
order by run_id desc, greatest(size_before, size_after) desc, group_id
