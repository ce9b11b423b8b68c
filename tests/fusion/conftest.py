import os

import pytest

from hilalmap.fusion import program


@pytest.fixture(autouse=True)
def engine():
    if not program.has_engine():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the engine is not compiled: install gcc")
    return program.engine


@pytest.fixture
def sweeps(engine, monkeypatch):
    """The number of steps in each run of the engine."""
    lengths, run = [], engine.run

    def counted(steps, *rest):
        lengths.append(len(steps))
        run(steps, *rest)

    monkeypatch.setattr(engine, "run", counted)
    return lengths
