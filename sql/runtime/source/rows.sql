-- The source's rows, in the columns that the model reads.
select {{ names | map('ident') | join(', ') }}
from {{ relation }}
{% if first_rowid is not none %}
where rowid >= {{ first_rowid }}
{% endif %}
