-- A shortest chain of rows between two IDs.
from {{ ref('why') }}({{ id }}, {{ to }}, a_type := {{ type }}, b_type := {{ to_type }})
limit {{ most_nodes + 1 }}
