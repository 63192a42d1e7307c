-- A route from one node to another.
from {{ ref('route') }}({{ a }}, {{ b }}) limit {{ most_nodes + 1 }}
