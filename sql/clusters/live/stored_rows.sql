{% import 'lib/clusters_live.jinja' as receiving %}
-- One row per row of the source, with its hash, in order.
select {{ receiving.row_hash(columns) }} as row_hash from {{ table }} order by row_hash
