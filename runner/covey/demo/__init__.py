"""A generated shop, with a model of each kind. Each kind's module adds its table and model."""

from importlib import import_module
from random import Random

from covey.demo.shop import Example, check_room
from covey.kinds import NAMES
from covey.workspace import Workspace


def build_demo(workspace: Workspace, seed: int) -> list[Example]:
    check_room(workspace)
    return [
        import_module(f"covey.demo.{kind}").add(workspace, Random(f"{seed} {kind}"))
        for kind in NAMES
    ]
