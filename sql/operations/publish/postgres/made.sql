-- One row per table that Covey made in the schema.
select table_name, model, workspace, stamp, row_count from {{ manifest }} order by table_name
