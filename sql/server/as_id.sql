{% import 'lib/ids.jinja' as ids %}
{% set typed %}{{ text }}{% endset %}
-- One row: what someone typed, as the ID that a stored macro would take it for.
select {{ ids.argument(typed, integer) }}
