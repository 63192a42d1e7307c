"""The example that opens each package of kernels gives what it says."""

import doctest
from importlib import import_module

import pytest


@pytest.mark.parametrize("package", ["density", "distances", "topics"])
def test_the_opening_example_is_true(package):
    failed, attempted = doctest.testmod(import_module(f"covey.kernels.{package}"))
    assert attempted
    assert not failed
