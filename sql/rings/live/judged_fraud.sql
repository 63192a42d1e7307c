{% import 'lib/groups.jinja' as groups %}
{% import 'lib/rings_measures.jinja' as measures %}
-- One row per record that an analyst's verdict calls fraud.
select {{ groups.node('id' | safe, none, state) }} as node from {{ measures.judged_fraud(ref) }}
