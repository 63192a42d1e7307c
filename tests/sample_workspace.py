"""A small workspace with a model of each kind, and what must hold of it in any release.

`python tests/sample_workspace.py build FILE` writes it; `check FILE` tries it, and changes it.
"""

import os
import sys
from pathlib import Path

import covey

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"

# Each answer can be worked out from the fixtures.
ANSWERS = {
    "select id from people.cluster_of('user2')": ["c4", "c5", "tablet1", "user2", "user3"],
    "select to_id from people.why('user2', 'user3')": ["tablet1", "user3"],
    "select id from people.excluded": ["anonymous"],
    "select group_id from people.current_id(2)": [2],
    "select count(*) from people.links": [14],
    "select record_id from fraud.ring_of(2)": [1, 2, 4],
    "select decision from fraud.rings order by ring_id": ["review", "allow"],
    "select via from fraud.why(1, 4)": ["card=card-1"],
    "select max(record_count) from fraud.keys": [2],
    "select size from knit.communities order by size": [2, 3, 5],
    "select id from knit.at_level(3) where community_id is not null order by id": ["a", "b", "c"],
    "select size from knit.communities_of('a') order by size": [3, 5],
    "select max(rank) from album.recommend_for('photos', 'photo_id', 'tags', k := 1)": [1],
    "select count(*) from album.topics_of('bank')": [2],
    "select count(*) from album.recommend(['bank', 'boat'], k := 2)": [2],
    "select count(*) from album.recommend_by_topic(['boat'], k := 1)": [1],
    "select distance from city.distance('harbour', 'airport')": [12],
    "select id from city.route('harbour', 'airport')": ["harbour", "market", "park", "airport"],
    "select count(*) from city.distances('roads') where not is_exact": [0],
    "select resistance > 0 from city.resistance('harbour', 'airport')": [True],
    "select sum(path_count) > 0 from city.paths('harbour', 'airport')": [True],
    "select hamming from city.similarity('park', 'park')": [0],
    "select count(*) from city.most_similar('park', k := 1)": [1],
    "select kept from city.diversify(['park'])": [True],
}
NEW_ROWS = {
    "logins": "(timestamp '2025-03-05', 'c9', 'user2', 'laptop2')",
    "orders": "(5, timestamp '2025-03-01 13:00', 'card-3', 'five@example.com', 'dev-5')",
    "ties": "('x', 'y', 9)",
    "roads": "('airport', 'hangar', 1)",
    "photos": "(999, 'bank|boat|otter')",
}
LATER_ANSWERS = {
    "select cluster_id from people.members where id in ('c6', 'c9')": [2, 2],
    "select group_id from people.current_id(3)": [2],
    "select ring_id from fraud.records order by record_id": [1, 1, 2, 1, 2],
    "select level from knit.nodes where id = 'x'": [8],
    "select distance from city.distance('harbour', 'hangar')": [13],
    "select count(*) from album.tags where tag like '%otter'": [1],
    "select lift > 1 from album.associations where tag = 'boat' and other_tag = 'river'": [True],
}
# For the models that a workspace has from format 0002 on, after the new rows.
NEWER_ANSWERS = {
    "select device from tidy.profiles order by cluster_id": [
        "laptop1",
        "phone1",
        "tablet1",
        "laptop2",
    ],
    "select count(*) from tidy.cluster_of('User3')": [5],
    "select status from judged.cases": ["open"],
    "select total from judged.arrivals where decision = 'halt'": [8],
}
# For any workspace, as soon as this release has opened it.
ADDED_ANSWERS = {
    "select tag from album.coherence(['bank', 'boat', 'ski']) where importance = 0": ["ski"],
    "select tag from album.recommend(['boat'], among := ['sea', 'ski'], excluding := ['sea'])": [
        "ski"
    ],
    "select path_count from city.paths('harbour', 'market') where max_length = 1": [1],
    "select count(*) from city.most_similar('park', 1, method := 'neighbourhood')": [1],
    "select count(*) from album.associations where confidence > 1": [0],
}
CORRECTED_ANSWERS = {
    "select via from people.why('user1', 'user2')": ["join 2"],
    "select count(*) from people.why('user1', 'c1')": [0],
    "select count(cluster_id) from people.rows": [7],
    "select action from people.overrides order by override_id": ["split", "join"],
}


def build(path):
    path = Path(path).resolve()
    os.chdir(FIXTURES)  # The catalog records each file's path as it was given.
    with covey.connect(path) as workspace:
        workspace.load("logins", "clusters/logins.csv")
        workspace.load("orders", "rings/orders.csv")
        workspace.load("ties", "density/five_nodes.csv")
        workspace.load("photos", "topics/photos.csv")
        workspace.load("roads", "distances/roads.csv")
        workspace.clusters("people", "logins", keys=["cookie", "login", "device"], time="seen_at")
        timed = {"id": "order_id", "time": "ordered_at", "expire": "device=100d"}
        workspace.rings(
            "fraud", "orders", keys=["card", "email", "device"], review="size >= 3", **timed
        )
        workspace.density("knit", "ties")
        workspace.density("teams", "ties", groups=True)
        workspace.topics("album", "photos", tags="tags")
        workspace.distances("city", "roads", length="km", resistance=True)
        tidy = {"clean": ["login=name"], "profile": ["device=commonest"]}
        workspace.clusters("tidy", "logins", keys=["cookie", "login"], **tidy)
        workspace.join("tidy", "USER2", "user3")
        judged = {"measure": "total=sum(order_id)", "halt": "known_fraud > 0", "arrivals": True}
        workspace.rings(
            "judged", "orders", keys=["card"], id="order_id", time="ordered_at", **judged
        )
        workspace.review("judged", 3, verdict="fraud")


def check_answers(connection, answers):
    found = {query: [row[0] for row in connection.sql(query).fetchall()] for query in answers}
    assert found == answers, {
        query: rows for query, rows in found.items() if rows != answers[query]
    }


def check(path):
    with covey.connect(path, create=False) as workspace:
        check_answers(workspace, ANSWERS | ADDED_ANSWERS)
        for table, row in NEW_ROWS.items():
            workspace.sql(f"insert into {table} values {row}")
        assert all(build.mode != "fresh" for build in workspace.refresh())
        check_answers(workspace, LATER_ANSWERS)
        if "judged" in {model.name for model in workspace.status().models}:
            check_answers(workspace, NEWER_ANSWERS)
        workspace.split("people", "user1", "c1")
        workspace.join("people", "user1", "user2")
        check_answers(workspace, CORRECTED_ANSWERS)


if __name__ == "__main__":
    {"build": build, "check": check}[sys.argv[1]](sys.argv[2])
