-- One row per value in a JSON list, or per line of JSON Lines.
select json
from read_json_objects({{ path }}, format = {{ layout }}, compression = 'uncompressed', hive_partitioning = false)
