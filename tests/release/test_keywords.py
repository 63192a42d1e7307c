"""An editor's view of the Python API is true to what the methods take."""

import dataclasses
import subprocess
import sys
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

import pytest

import covey
from covey import keywords, kinds
from covey.engines.options import EngineOptions
from covey.runtime.settings import flag_of, type_of


def keywords_of(method):
    [typed] = get_args(get_type_hints(getattr(covey.Workspace, method))["options"])
    return get_type_hints(typed)


@pytest.mark.parametrize("name", kinds.NAMES)
def test_a_kinds_keywords_are_its_settings(name):
    settings, typed = kinds.kind(name).settings, keywords_of(name)
    fields = dataclasses.fields(settings)
    wanted = {f.name for f in fields} | {flag_of(f)[2:].replace("-", "_") for f in fields}
    assert typed.keys() - get_type_hints(keywords.ModelKeywords).keys() == wanted
    for field in fields:
        own = type_of(settings, field.name)
        if own in (bool, int, float) or get_origin(own) is Literal:
            assert typed[field.name] in (own, own | None), field.name


def test_set_and_define_take_the_settings_of_every_kind():
    shared = get_type_hints(keywords.ModelKeywords).keys()
    every = {keyword for name in kinds.NAMES for keyword in keywords_of(name)} - shared
    assert keywords_of("set").keys() == every == keywords_of("define").keys() - shared


def test_the_shared_keywords_are_the_flags_of_every_kind():
    from interface import commands

    shared = get_type_hints(keywords.ModelKeywords).keys()
    assert {f.name for f in dataclasses.fields(EngineOptions)} <= shared
    for name in kinds.NAMES:
        flags = {parameter.name for parameter in commands()[name].params}
        assert flags - keywords_of(name).keys() <= {"database", "name", "source", "quiet"}


@pytest.mark.long
def test_mypy_flags_a_callers_mistakes_and_nothing_else(tmp_path):
    pytest.importorskip("mypy")
    lines = [
        "import covey",
        "shop = covey.connect()",
        'shop.rings("fraud", "orders", keys=["card"], within={"card": "1d"}, threads=2)',
        'shop.clusters("people", "logins", kyes=["cookie"])',
        'shop.density("circles", "gifts", max_level="3")',
        'shop.topics("aisles", "lines", tags="items")["topics"].fetchall()',
    ]
    (tmp_path / "caller.py").write_text("\n".join(lines))
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", "--follow-imports=silent", "--ignore-missing-imports", "."],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    errors = [line for line in checked.stdout.splitlines() if ": error:" in line]
    assert [error.split(":")[1] for error in errors] == ["4", "5"], checked.stdout
    assert 'Unexpected keyword argument "kyes"' in errors[0]
    assert Path(covey.__file__).with_name("py.typed").exists()
