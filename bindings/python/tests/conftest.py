import os
import subprocess
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def repository():
    return Path(__file__).parents[3]


@pytest.fixture
def rle(tmp_path, monkeypatch):
    """Runs the command that `RLE` names in an empty folder, and returns what it printed."""
    command = Path(os.environ["RLE"]).resolve()
    monkeypatch.chdir(tmp_path)

    def run(*args):
        result = subprocess.run([command, *args], capture_output=True, text=True, check=False)
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run


@pytest.fixture
def masks(rng):
    """Blank, full, noisy and blocky masks, of sizes on both sides of every length that the formats treat apart."""
    found = [np.full(shape, value, np.uint8) for shape in [(1, 1), (1, 64), (129, 128), (300, 200)] for value in (0, 1)]
    for _ in range(150):
        height, width = rng.integers(1, 90, 2)
        block = rng.choice([1, 2, 7, 40])
        coarse = rng.random((height // block + 1, width // block + 1)) < rng.random()
        found.append(coarse.repeat(block, 0).repeat(block, 1)[:height, :width].astype(np.uint8))
    return found
