{% import 'lib/ids.jinja' as ids %}
-- One row: an ID's salted hash.
select sha256({{ salt }} || {{ ids.given(id) }}) as digest
