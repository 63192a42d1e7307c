"""The steps that a build and an update of rings share.

Only an update has `attached`: see "whole" in `update.py`.
"""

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
    if run.has("attached"):
        run.step("update/attached_pointers", name="key_pointers", inline=True)
    label_components(run, "key_pointers")
    run.step("build/grouped_records", inline=True)


def sum_up_rings(run: Run, *, inline: bool) -> None:
    """Leaves `new_groups`: a row for each label, with all that a rule may ask of it."""
    run.step("build/new_groups", inline=inline or bool(run.state["totals"]))
    if run.has("attached"):
        run.step("update/labelled_ring", name="whole_ring")
        run.step("update/grown_groups", name="new_groups")
        run.step("update/measured_records", name="grouped_records", inline=True)
    if run.state["totals"]:
        run.step("build/measured_groups", name="new_groups", inline=inline)


def number_rings(run: Run, settings: RingSettings) -> None:
    """Gives the new rings their IDs, after the `old_groups` that held their records."""
    run.step("build/traced_members")
    sum_up_rings(run, inline=False)
    stable_ids.find_overlaps(run, typed=False)
    if run.has("attached"):
        run.step("update/all_overlaps", name="overlaps", inline=True)
    stable_ids.number_groups(run, settings.root_order)
