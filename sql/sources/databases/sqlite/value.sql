{# In DuckDB: one column, from the columns that read.sql made of it. #}
coalesce({% for name in held %}cast(c{{ position }}_{{ name | safe }} as {{ type | safe }}), {% endfor %}null)
