-- One row per ID that a server has given or ended in a model.
select * exclude (model) from covey.unfolded where model = {{ model }} and group_id is not null
