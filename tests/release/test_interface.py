"""The commands, flags, keywords, result columns and macros are promises."""

import ast
from pathlib import Path

import covey
import interface
import sample_workspace

# A module may import only from its own layer and those after it.
LAYERS = [
    "__main__",
    "dbt",
    "cli",
    "server",
    "demo",
    "__init__",
    "workspace",
    "keywords",
    "operations",
    "live",
    "kinds",
    "runtime",
    "catalog",
    "engines",
    "sources",
    "kernels",
    "notebook",
    "addresses",
    "caller",
    "pinning",
    "spare",
    "renaming",
    "templates",
    "errors",
    "masking",
]


def test_the_interface_is_as_pinned(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sample_workspace.build(tmp_path / "w.duckdb")
    with covey.connect(tmp_path / "w.duckdb") as workspace:
        offered = interface.promises(workspace)
    pinned = set(interface.PINNED.read_text().splitlines())
    # A macro may gain optional parameters, and its result more columns, after those that it had.
    broken = {
        line
        for line in pinned - offered
        if not any(longer.startswith(line.removesuffix(")") + ", ") for longer in offered)
    }
    assert not broken, "these promises are broken"
    assert not offered - pinned, "these are new: pin them with make reference"


def test_the_reference_is_the_help():
    assert interface.REFERENCE.read_text() == interface.reference(), "run make reference"


def test_every_command_has_an_example():
    assert [n for n, c in interface.commands().items() if f"covey {n} " not in c.help] == []


def test_imports_point_one_way():
    package, backwards = Path(covey.__file__).parent, []
    for path in package.rglob("*.py"):
        own = LAYERS.index(path.relative_to(package).parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom | ast.Import):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for top, layer, *_ in ([*f"{prefix}{a.name}".split("."), ""] for a in node.names):
                    if top == "covey" and layer in LAYERS and LAYERS.index(layer) < own:
                        backwards.append(f"{path.relative_to(package)} imports {layer}")
    assert backwards == []
