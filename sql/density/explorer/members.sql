{% import 'lib/density.jinja' as density with context %}
{% import 'lib/explorer.jinja' as server %}
-- The nodes of a community, the deepest first.
{{ density.nodes_in(community) }}
{{ server.paged(page, page_rows) }}
