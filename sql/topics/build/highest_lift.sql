-- One row: the highest lift, or NULL if no pair shares enough sets.
select max(lift) as lift from {{ ref('lifts') }}
