-- One row: how many rows of corrections a model has, and the ID of the newest.
select count(*), coalesce(max({{ id_column }}), 0) from {{ table }} where model = {{ model }}
