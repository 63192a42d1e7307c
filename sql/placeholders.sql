{#
Placeholders are what tools write where there is no value. As an ID or a key, one would tie strangers
together, so clusters and rings set it aside. As a time or a number, it is blank.
#}

{# Those that are nobody's name, whatever a table is about: MySQL's, Excel's, pandas' and others'. #}
{% set marks = [
    '\\N', 'ᴺᵁᴸᴸ', '<NA>', '#N/A', '#NULL!', '#VALUE!', '#REF!', '#DIV/0!', '#NAME?', '#NUM!', '#ERROR!',
] %}

{# These count in any letter case. #}
{% set words = [
    'null', 'none', 'nil', 'nan', '-nan', 'na', 'n/a', 'n.a.', '#n/a', '#na', 'undefined', 'unknown',
    'anonymous', 'missing', 'not set', '(not set)', '(not provided)', '(null)', '(none)', '(blank)',
    '(empty)', '<null>', '<nil>', '<none>', '[null]', '[object object]', '{}', '[]', '""', "''",
    '-', '--', '?', '.',
] %}

{#
The MD5, SHA-1 and SHA-2 hashes of an empty text, which a pipeline that hashes emails makes of a blank
one. Then that MD5 as a UUID, and dbt's surrogate key for NULL.
#}
{% set hashes = [
    'd41d8cd98f00b204e9800998ecf8427e',
    'da39a3ee5e6b4b0d3255bfef95601890afd80709',
    'd14a028c2a3a2bc9476102bb288234c415a2b01f828ea62ac5b3e42f',
    'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855',
    '38b060a751ac96384cd9327eb1b1e36a21fdb71114be07434c0cc7bf63f6e1da274edebfe76f65fbd51ad2f14898b95b',
    'cf83e1357eefb8bdf1542850d66d8007d620e4050b5715dc83f4a921d36ce9ce47d0d13c5d85f2b0ff8318d2877eec2f63b931bd47417a81a538327af927da3e',
    'd41d8cd9-8f00-b204-e980-0998ecf8427e',
    'f14cc5cdce0420f4a5a6b6d9d7b85f39',
] %}

{# pandas' missing time, which in another case is a name; MySQL's; the nil UUID; hashes in Base64. #}
{% set exact = marks + hashes + hashes | map('upper') | list + [
    'NaT', '0000-00-00', '0000-00-00 00:00:00', '00000000-0000-0000-0000-000000000000', '0' * 32,
    '1B2M2Y8AsgTpgAmY7PhCfg==',
    '2jmj7l5rSw0yVb/vlWAYkK/YBwk=',
    '47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=',
] %}

{% set longest_word = words | map('length') | max %}

{# Whether a trimmed text is a placeholder. Its length or first digit rules out most at little cost. #}
{% macro is_placeholder(text) -%}
case
    {% for length in exact | map('length') | select('>', longest_word) | unique %}
    when strlen({{ text }}) = {{ length }} then list_contains({{ of_length(length, length) }}, {{ text }})
    {% endfor %}
    when strlen({{ text }}) > {{ longest_word }} or {{ text }} between '1' and '9~' then false
    else list_contains({{ of_length(1, longest_word) }}, {{ text }}) or list_contains({{ words }}, lower({{ text }}))
end
{%- endmacro %}

{% macro of_length(least, most) -%}
[{% for text in exact if least <= text | length <= most %}{{ text }}{% if not loop.last %}, {% endif %}{% endfor %}]
{%- endmacro %}
