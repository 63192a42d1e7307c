{% from 'lib/rings_batches.jinja' import batched %}
-- One row per use, with its record's batch.
select batch, node, number, type, role
from {{ batched(ref('uses'), batches, ref) }} as uses
