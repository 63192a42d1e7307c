-- The source's rows, for stored views that can't read it where it lies.
select * from {{ ref('source') }}
