{% import 'lib/explorer.jinja' as server %}
-- The nodes of a community, the deepest first.
{% include 'lib/density_inside.jinja' +%}
{{ server.paged(page, page_rows) }}
