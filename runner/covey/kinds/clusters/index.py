"""A clusters model in memory, for live decisions.

The stored IDs and clusters are sorted columns. What has changed since lies over them in a
dictionary, where a cluster that has merged points to the one that took it in. A new row can only
merge clusters, unless it takes an ID past --max-links or meets --unique or a split. Those rows take
the slow path.
"""

from collections import ChainMap
from collections.abc import Collection
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.kinds.clusters.settings import ClusterSettings
from covey.runtime.columns import Columns
from covey.runtime.live import GivenId, GroupIndex, NeedsSlowPath, TooLarge
from covey.templates import Sql

_NEVER = 2**62  # When an ID without a time was first seen.
_UNNAMED = 2**62  # Clusters are numbered from here until the end of their request.
_FEWEST_CHANGES_HELD = 500_000


class _Id(NamedTuple):
    group_id: int  # Which may since have merged. 0 for an excluded ID.
    link_count: int = 0
    first_seen: int = _NEVER


class _Cluster(NamedTuple):
    size: int
    base_id: Any
    base_type: str
    base_node: int
    marks: int  # A bit for each type of --unique that it holds.
    is_contested: bool = False


class _Sorted:
    """The result of a SELECT that is in order of its first column."""

    def __init__(self, connection: Connection, select: Sql) -> None:
        self.table = connection.sql(select).to_arrow_table().combine_chunks()
        self._keys = self.table.column(0).to_numpy()

    def span(self, key: int) -> pa.Table:
        start, end = (int(np.searchsorted(self._keys, key, side)) for side in ("left", "right"))
        return self.table.slice(start, end - start)

    def get(self, key: int) -> Row | None:
        rows = self.span(key).slice(0, 1).to_pylist()
        return dict(list(rows[0].items())[1:]) if rows else None


class ClusterIndex(GroupIndex):
    def __init__(
        self,
        connection: Connection,
        model: Model,
        settings: ClusterSettings,
        table: Sql,
        columns: Columns,
        budget: int,
    ) -> None:
        super().__init__(model, settings, columns)
        if settings.rank:
            raise NeedsSlowPath("--rank chooses its bases")
        [size] = fetch_rows(connection, self.render("live/size"))
        links = self.state["link_rows"] * (16 if settings.max_links is not None else 0)
        rows = 8 * model.fingerprint["source"]["rows"]
        self.nbytes = 32 * size["ids"] + 48 * size["clusters"] + size["text_bytes"] + links + rows
        if self.nbytes > budget:
            raise TooLarge(self.nbytes)
        self._ids, self._clusters, self._links, self._rows = (
            _Sorted(connection, self.render(f"live/stored_{name}", table=table, never=_NEVER))
            for name in ("ids", "clusters", "links", "rows")
        )
        self.groups, self._last_id = size["clusters"], self.state["last_id"]
        self._awaits_ids = bool(size["waiting_overrides"])
        self._changes: ChainMap[tuple[Any, ...], Any] = ChainMap({}, {})
        self.keep()

    def entries(self, rows: Sql) -> Sql:
        return self.render("live/entries", rows=rows, few_rows=True)

    def arrivals(self, entries: pa.RecordBatch) -> list[Row]:
        return [
            {"may_be_stored": ("row", hash) in self._changes or len(self._rows.span(hash)) > 0}
            for hash in entries["row_hash"].to_pylist()
        ]

    def take(self, entries: pa.RecordBatch, new: Collection[int]) -> list[Row]:
        rows, self._born, self._ended = entries.to_pylist(), list[int](), list[int]()
        for row in rows:
            row["ids"] = [id for id in row["ids"] if id["id"] is not None]
        for place in new:
            self._add(rows[place])
        self._name_clusters()
        return [self._answer(row) for row in rows]

    def keep(self) -> None:
        recent, kept = self._changes.maps
        kept.update(recent)
        recent.clear()
        self.is_full = len(kept) > max(_FEWEST_CHANGES_HELD, len(self._ids.table) // 8)
        self.given, self._kept = [], (self.groups, self._last_id)

    def take_back(self) -> bool:
        self._changes.maps[0].clear()
        self.given, (self.groups, self._last_id) = [], self._kept
        return True

    def resume(self, connection: Connection, before: Row, after: Row) -> bool:
        return before == after

    def _add(self, row: Row) -> None:
        self._changes["row", row["row_hash"]] = True
        for id in row["ids"]:
            self._meet(id, _NEVER if row["micros"] is None else row["micros"])
        nodes = sorted({id["node"] for id in row["ids"]}) if row["ties"] else []
        for low, high in combinations(nodes, 2):
            if self.settings.max_links is not None:
                self._count_link(low, high)
            self._unite(self._group_of(low), self._group_of(high))

    def _meet(self, id: Row, time: int) -> None:
        """A new ID starts as a cluster of its own."""
        if known := self._id(id["node"]):
            if known.group_id and time < known.first_seen:
                raise NeedsSlowPath("an earlier time may change a base")
            return
        if self._awaits_ids:
            raise NeedsSlowPath("an override may be waiting for this ID")
        group = 0 if id["is_excluded"] else _UNNAMED + len(self._born)
        self._changes["id", id["node"]] = _Id(group, 0, time)
        if group:
            self._born.append(id["node"])
            alone = _Cluster(1, id["id"], id["id_type"], id["node"], id["mark"])
            self._changes["cluster", group] = alone

    def _count_link(self, low: int, high: int) -> None:
        if ("link", low, high) in self._changes or high in self._links.span(low)["high"].to_numpy():
            return
        self._changes["link", low, high] = True
        for node in (low, high):
            id = self._known(node)
            if id.group_id and id.link_count == self.settings.max_links:
                raise NeedsSlowPath("an ID passes --max-links")
            self._changes["id", node] = id._replace(link_count=id.link_count + 1)

    def _unite(self, one: int, other: int) -> None:
        if not (one and other):
            return
        older, newer = sorted((one, other))
        kept, ended = self._cluster(older), self._cluster(newer)
        if kept.is_contested or ended.is_contested or (older != newer and kept.marks & ended.marks):
            raise NeedsSlowPath("--unique or an override has a say in a cluster")
        if older != newer:
            based = self._better_based(kept, ended)
            size, marks = kept.size + ended.size, kept.marks | ended.marks
            self._changes["cluster", older] = based._replace(size=size, marks=marks)
            self._changes["cluster", newer] = older
            self._ended += [newer] if newer < _UNNAMED else []

    def _better_based(self, *clusters: _Cluster) -> _Cluster:
        """As `build/new_groups.sql` chooses."""

        def standing(cluster: _Cluster) -> tuple[Any, ...]:
            seen = self._known(cluster.base_node).first_seen
            priority = -seen if self.settings.base == "newest" and seen != _NEVER else seen
            return priority, cluster.base_id, cluster.base_type

        return (max if self.settings.base == "largest" else min)(clusters, key=standing)

    def _name_clusters(self) -> None:
        """Gives IDs to the request's new clusters, in order of their bases."""
        groups = {self._group_of(node) for node in self._born}
        unnamed = {group: self._cluster(group) for group in groups if group >= _UNNAMED}
        for group, cluster in sorted(unnamed.items(), key=lambda item: item[1][1:3]):
            self._last_id += 1
            self._changes["cluster", self._last_id] = cluster
            self._changes["cluster", group] = self._last_id
            self.given.append(GivenId(self._last_id, str(cluster.base_id), cluster.base_type))
        for node in self._born:
            self._changes["id", node] = self._known(node)._replace(group_id=self._group_of(node))
        self.given += [GivenId(group, merged_into=self._survivor(group)) for group in self._ended]
        self.groups += len(unnamed) - len(self._ended)

    def _answer(self, row: Row) -> Row:
        ids = [
            {
                "id": id["id"],
                "id_type": id["id_type"],
                "cluster_id": self._group_of(id["node"]) or None,
            }
            for id in row["ids"]
        ]
        group = next((id["cluster_id"] for id in ids if id["cluster_id"]), None)
        cluster = self._cluster(group)._asdict() if group else {}
        shown = {name: cluster.get(name) for name in ("base_id", "base_type", "size")}
        return {"cluster_id": group, **shown, "ids": ids}

    def _id(self, node: int) -> _Id | None:
        if changed := self._changes.get(("id", node)):
            return _Id(*changed)
        stored = self._ids.get(node)
        return None if stored is None else _Id(**stored)

    def _known(self, node: int) -> _Id:
        id = self._id(node)
        assert id
        return id

    def _group_of(self, node: int) -> int:
        return self._survivor(self._known(node).group_id)

    def _survivor(self, group: int) -> int:
        while isinstance(successor := self._changes.get(("cluster", group)), int):
            group = successor
        return group

    def _cluster(self, group: int) -> _Cluster:
        changed: _Cluster | None = self._changes.get(("cluster", group))
        return changed or _Cluster(**self._clusters.get(group) or {})
