-- One row: how many overrides a model has, and the ID of the newest.
select count(*), coalesce(max(override_id), 0) from covey.overrides where model = {{ model }}
