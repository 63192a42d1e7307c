-- One row per model that waits for a fold, saying whether a server has given any ID in it.
select model, count(group_id) > 0 as has_given_ids
from covey.unfolded
where model in (select name from covey.models)
group by model
order by model
