-- The reviews of the records that have gained or lost a verdict.
select * from {{ ref('reviews') }} semi join {{ ref('changed_reviews') }} using (id)
