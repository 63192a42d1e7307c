select coalesce(max(try_cast(set_id as bigint)), 0) from {{ table }}
