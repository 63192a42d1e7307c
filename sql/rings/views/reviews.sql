select review_id, id as record_id, verdict, note, made_at
from {{ ref('_reviews') }}
