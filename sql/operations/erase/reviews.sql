-- Deletes a model's verdicts on the erased record.
delete from covey.reviews
where model = {{ model }}
    and id_column = {{ erasing.settings.id }}
    and list_contains({{ meanings | map(attribute='id') | list }}, record_id)
