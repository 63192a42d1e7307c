-- Saves each object's values as the text columns c0, c1, ..., with their JSON types as t0, t1, ...
-- A bare NaN is blank: it is how Python writes the missing values of a data frame.
copy (
    select
        {% for _ in pointers %}
        case
            when kinds[{{ loop.index }}] = 'DOUBLE' and texts[{{ loop.index }}] = 'NaN' then null
            else texts[{{ loop.index }}]
        end as c{{ loop.index0 }},
        kinds[{{ loop.index }}] as t{{ loop.index0 }},
        {% endfor %}
    from (
        select
            json_extract_string(json, {{ pointers }}) as texts,
            json_type(json, {{ pointers }}) as kinds
        from ({{ rows }})
    )
) to {{ path }} (format parquet, compression uncompressed)
