select * exclude (model) from {{ table }} where model = {{ model }}
