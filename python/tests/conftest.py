"""These tests see the installed package, and the cases of the checkout."""

from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def cases():
    return Path(__file__).parents[2] / "cases"
