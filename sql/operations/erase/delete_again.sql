{% import 'lib/catalog.jinja' as catalog %}
-- Deletes the newly loaded rows that hold an erased ID.
delete from {{ table[0] | ident }}.{{ table[1] | ident }}
where rowid in (
    select mentions.place
    from ({{ mentions }}) as mentions
    inner join (
        select digest, id_type from covey.erased where {{ catalog.is_about(erased_from) }} and reader = {{ reader }}
    ) as erased on sha256({{ salt }} || mentions.id) = erased.digest
    where erased.id_type is null or erased.id_type = mentions.id_type
)
