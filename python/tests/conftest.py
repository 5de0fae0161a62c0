import json
import os
import subprocess
from pathlib import Path

import fgt_transform as fgt
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
# No test may open a window, and the scripts that tests run inherit this.
os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def points():
    return np.random.default_rng(0).random((300, 2))


@pytest.fixture(scope="session")
def graph(points):
    return fgt.Graph.from_points(points)


@pytest.fixture(scope="session")
def chain(graph):
    return fgt.Chain(graph)


@pytest.fixture(scope="session")
def transform(chain):
    return fgt.Transform(chain, bank="paper")


@pytest.fixture
def signal(points):
    return np.sin(4 * points[:, 0]) + np.random.default_rng(1).normal(0, 0.5, len(points))


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command in a temporary folder, which becomes the current one."""
    program = Path(os.environ.get("FGT_COMMAND", ROOT / "target/debug/fgt")).resolve()
    assert program.exists(), "run `cargo build`, or name the command in FGT_COMMAND"
    monkeypatch.chdir(tmp_path)

    def run(line, check=True):
        words = [program, *line.split(), "--json"]
        done = subprocess.run(words, capture_output=True, check=False, encoding="utf-8")
        if not check:
            return done
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run
