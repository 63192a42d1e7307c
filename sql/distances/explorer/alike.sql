-- A node's look-alikes.
from {{ ref('most_similar') }}({{ id }}, k := 8)
