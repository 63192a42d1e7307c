{% import 'operations/publish/newest.jinja' as newest %}
{# A subquery in the place of a table's name, so that the catalog lists no private views. #}
({{ newest.rows(folder, versions, model, name, casts, renamed) }})
