"""The steps that a build and an update of rings share."""

from covey.kinds.groups import stable_ids
from covey.kinds.rings.settings import RingSettings
from covey.runtime.components import label_components
from covey.runtime.run import Run


def group_records(run: Run) -> None:
    """Leaves `grouped_records`: the `records`, labelled by the `shared_keys` that tie them."""
    all_plain = all(key_type["is_plain"] for key_type in run.state["types"])
    run.step("build/scattered_uses")
    run.step("build/first_holders")
    run.step("build/key_pointers", inline=all_plain)
    label_components(run, "key_pointers")
    run.step("build/grouped_records", inline=True)


def number_rings(run: Run, settings: RingSettings) -> None:
    """Gives the new rings their IDs, after the `old_groups` that held their records."""
    run.step("build/traced_members")
    run.step("build/new_groups")
    stable_ids.find_overlaps(run, typed=False)
    stable_ids.number_groups(run, settings.root_order)
