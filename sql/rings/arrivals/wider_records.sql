-- The records to replay so far.
select * from {{ ref('records') }}
union all by name
select * from {{ ref('reached_records') }}
