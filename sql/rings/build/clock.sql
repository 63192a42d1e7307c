-- One row: the time that the results are as of.
select cast({{ state.as_of }} as timestamp) as as_of
