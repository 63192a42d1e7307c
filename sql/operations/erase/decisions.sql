{% set erased = meanings | map(attribute='id') | list %}
{% set own %}list_contains({{ models }}, model) and id_column = {{ id_column }}{% endset %}
-- Deletes the answers that were given for the erased record, and its name from those for others.
delete from covey.answers where {{ own }} and list_contains({{ erased }}, record_id);
update covey.answers
set answer = json_merge_patch(answer, '{"root_id": null}')
where {{ own }} and list_contains({{ erased }}, json_extract_string(answer, '$.root_id'))
