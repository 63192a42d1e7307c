select * exclude (model) from covey.overrides where model = {{ model }}
