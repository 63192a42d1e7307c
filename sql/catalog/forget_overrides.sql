delete from covey.overrides
where model = {{ model }}{% if override_id is not none %} and override_id = {{ override_id }}{% endif +%}
