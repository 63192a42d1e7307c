"""Prints a pin for the oldest release of each dependency that pyproject.toml allows.

`make test-duckdb1` installs these, so a bound that is too low fails a test.
"""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"


def lowest_versions():
    """Each dependency's name, with the version after its `>=`."""
    bounds = {}
    for dependency in tomllib.loads(PYPROJECT.read_text())["project"]["dependencies"]:
        bound = re.match(r"([\w.-]+)>=([\d.]+)", dependency)
        if not bound:
            raise SystemExit(f"{dependency} needs a lower bound, written first: name>=1.2")
        bounds[bound[1]] = bound[2]
    return bounds


if __name__ == "__main__":
    print(*(f"{name}=={version}" for name, version in lowest_versions().items()))
