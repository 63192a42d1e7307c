-- The tags most likely to join these.
from {{ ref('recommend') }}({{ tags }}, k := 10)
