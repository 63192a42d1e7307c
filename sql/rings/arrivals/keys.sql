{% import 'lib/dialect.jinja' as dialect %}
-- One row per key that is shared or excluded, with a number that stands for it in the kernel.
select {{ dialect.serial() }} as number, type, value, first_node, reason
from {{ ref('shared_keys') }} as keys
