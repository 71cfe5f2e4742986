"""The guide, the notebook, and what pip installs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest


def test_the_guide_runs(root):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert names["x"].shape == (10000, 2) and len(names["seconds"]) > 1000
    assert abs(names["position"] - 0.5) < 0.05


def test_the_notebook_draws_its_pictures_and_makes_its_sound(root):
    notebook = nbformat.read(root / "docs/equations-to-sound.ipynb", 4)
    nbclient.execute(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
    assert any("<audio" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert not [output for output in outputs if output.get("name") == "stderr"]


@pytest.mark.skipif("BASIN_TEST_QUICK" in os.environ, reason="it builds basin twice")
@pytest.mark.parametrize("way", ["git", "wheel"])
def test_pip_installs_what_works_without_the_source(way, root, command):
    clean = {k: v for k, v in os.environ.items() if not k.startswith(("BASIN_", "PYTHONPATH"))}

    def run(*words):
        subprocess.run(words, check=True, env=clean, stdout=sys.stderr)

    shutil.copytree(root, "source", ignore=shutil.ignore_patterns(".*", "build-*", "demo", "tests"))
    shutil.rmtree("source/build", ignore_errors=True)
    run(sys.executable, "-m", "venv", "new")
    if way == "git":
        author = ["-c", "user.name=test", "-c", "user.email=test@basin.invalid"]
        for step in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "test"]):
            run("git", "-C", "source", *step)
        run("new/bin/pip", "install", "-q", f"git+file://{Path('source').absolute()}")
    else:
        run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "./source")
        run("new/bin/pip", "install", "-q", *map(str, Path().glob("basin_audio-*.whl")))
    shutil.rmtree("source")
    script = """if True:
        import basin
        basin.render('nef/squaring', seconds=1, rate=1000).tofile('x.f32')
        assert basin.analyze('phase', 'autapse')['fixed_points']"""
    run("new/bin/python", "-c", script)
    expected = command("nef/squaring", "-d1", "-r1000")
    np.testing.assert_array_equal(np.fromfile("x.f32", "f4"), expected.ravel())
