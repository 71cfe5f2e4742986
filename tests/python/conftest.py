"""The module comes from the source, and its library from the build that BASIN_BUILD names."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.setdefault("BASIN_BUILD", str(ROOT / "build"))).absolute()
os.environ["BASIN_BUILD"] = str(BUILD)
os.environ["PYTHONPATH"] = str(ROOT / "host/python")
sys.path.insert(0, os.environ["PYTHONPATH"])


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def command():
    """The samples of `basin render`, straight from the bytes of its file."""

    def render(*arguments):
        subprocess.run([BUILD / "basin", "render", *arguments, "-o", "out.wav"], check=True)
        data = Path("out.wav").read_bytes()
        channels = int.from_bytes(data[data.index(b"fmt ") + 10 :][:2], "little")
        return np.frombuffer(data[data.index(b"data") + 8 :], "<f4").reshape(-1, channels)

    return render
