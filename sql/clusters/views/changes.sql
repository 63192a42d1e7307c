select * from {{ ref('_changes') }}
