-- One row per record whose stored arrival is replaced or removed.
select id as record_id from {{ ref('records') }}
union all
select id from {{ ref('removed') }}
