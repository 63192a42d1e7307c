select
    {% for old, new in names %}
    {{ old | ident }} as {{ new | ident }},
    {% endfor %}
from ({{ rows }})
