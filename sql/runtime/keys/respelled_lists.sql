{% import 'lib/keys.jinja' as keys %}
-- One row per list of texts in `batch`, in order, with each text cleaned.
select list_transform(texts, lambda item: {{ keys.respelled('item' | safe, spelling) }}) as texts
from batch
