{% import 'lib/rings.jinja' as rings %}
-- A row if a link of some ring has expired, or a label has become known.
select 1 from {{ table }} where {{ rings.is_due(now, settings) }} limit 1
