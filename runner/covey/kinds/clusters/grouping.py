"""The steps that a build and an update of clusters share."""

from covey.engines import Udf
from covey.kinds.clusters import overrides
from covey.kinds.clusters.settings import ClusterSettings
from covey.runtime.components import label_components
from covey.runtime.run import Run

_LINK = "STRUCT(turn BIGINT, role INT, low BIGINT, high BIGINT, low_mark BIGINT, high_mark BIGINT)"


def ids_are_nodes(run: Run, settings: ClusterSettings) -> bool:
    """Integers of one type need no hashing."""
    return bool(run.state["integer_ids"] and settings.only_type)


def has_shared_nodes(run: Run, settings: ClusterSettings, rows: str) -> bool:
    """Whether two IDs of a table hash alike."""
    if ids_are_nodes(run, settings):
        return False
    return bool(run.one("groups/build/shared_nodes", rows=rows)["surplus"])


def label_ids(run: Run, settings: ClusterSettings) -> None:
    """Leaves `labels`, from `pairs`: each node but its cluster's smallest, with that smallest."""
    label_components(run, "pairs")
    if settings.unique or overrides.are_any(run):
        _keep_ids_apart(run)


def find_bases(run: Run, settings: ClusterSettings, rows: str, *, inline: bool) -> None:
    """Leaves `new_groups`: the size and the base of each label in `rows`."""
    if settings.has_priority:
        run.step("build/priorities", inline=True)
    run.step("build/new_groups", inline=inline, rows=rows)


def _keep_ids_apart(run: Run) -> None:
    """Tries links one by one where a component breaks --unique or a split, and labels again."""
    run.alias("components", of="labels")
    if run.has("refused"):  # Under an earlier salt.
        run.forget("refused")
    if not run.step("build/contested_links"):
        return
    from covey.kernels.unique import refused_links

    returns = "STRUCT(low BIGINT, high BIGINT)[]"
    with run.udf(Udf("covey_refused_links", refused_links, (f"{_LINK}[]",), returns)):
        run.step("build/refused")
    run.step("build/allowed_pairs")
    label_components(run, "allowed_pairs")
