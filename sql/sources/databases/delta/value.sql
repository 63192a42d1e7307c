arrow_cast({{ text }}, {{ type }})
