-- A shortest chain of shared keys between two records.
from {{ ref('why') }}({{ id }}, {{ to }})
limit {{ most_nodes + 1 }}
