-- One row: what an index of the model has to hold.
select
    count(*) as records,
    0{% for type in state.types %} + {% if type.is_list %}coalesce(sum(len({{ type.field | ident }})), 0){% else %}count({{ type.field | ident }}){% endif %}{% endfor %} as uses,
    {{ 0 if state.integer_ids else 'coalesce(sum(strlen(id)), 0)' | safe }} as text_bytes,
    (select count(*) from {{ ref('_groups') }}) as rings
from {{ ref('_members') }}
