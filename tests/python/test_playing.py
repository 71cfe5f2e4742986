"""The module gives what the command gives."""

import signal
import subprocess
import sys
import threading

import basin
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

NOISE = np.random.default_rng(1).uniform(-0.5, 0.5, (6000, 2)).astype(np.float32)
GAIN = {
    "inputs": ["in"],
    "controls": {"gain": {"value": 1, "min": 0, "max": 2, "glide": 0}},
    "presets": {"half": {"gain": 0.5}},
    "outputs": {"out": "gain * in"},
}


def test_a_generator_has_the_samples_of_the_command(command):
    values = {"rho": 30, "neurons": np.int64(300)}
    x = basin.render("lorenz", seconds=2, rate=1000, seed=7, out=["x", "z"], set=values)
    assert (x.dtype, x.shape) == (np.float32, (2000, 2))
    sets = ["--set=rho=30", "--set=neurons=300"]
    assert_array_equal(x, command("lorenz", "-d2", "-r1000", "--seed=7", "--out=x,z", *sets))


def test_an_effect_has_the_samples_of_the_command_in_each_channel(command):
    NOISE.tofile("in.f32")
    subprocess.run(
        "ffmpeg -f f32le -ar 44100 -ac 2 -i in.f32 -c copy in.wav", shell=True, check=True
    )
    y = basin.render("filter", input=NOISE, seconds=0.2, rate=44100, set={"cutoff": 500})
    assert_array_equal(y, command("filter", "-i", "in.wav", "-d0.2", "--set=cutoff=500"))


def test_a_player_gives_the_same_samples_in_any_blocks_and_layouts():
    whole = basin.render("chaos-filter", input=NOISE[:, 0])
    with basin.Player("chaos-filter") as player:
        parts = np.split(NOISE[:, 0].astype(">f8"), [0, 1, 8, 300, 5000])
        assert_array_equal(np.concatenate([player.process(part) for part in parts]), whole)
        player.reset()
        assert_array_equal(player.process(NOISE[:, :1]), whole)


def test_lists_and_rows_can_be_set():
    values = {"inputs": ["a", "b"], "radius": [2, 3.5], "encoders": np.eye(2), "b": 3}
    y = basin.render("population", seconds=0.3, out="b", set=values)
    assert_allclose(y[4800:].mean(), 3, atol=0.1)


def test_a_dict_is_a_patch_with_controls_presets_and_keys():
    player = basin.Player(GAIN, preset="half")
    assert (player.inputs, player.outputs, player.controls) == (("in",), ("out",), ("gain",))
    assert player.process([1.0]) == 0.5
    player.set("gain", 5)
    assert (player.get("gain"), player.process([1.0]), player.process(frames=1)) == (2, 2, 0)
    keys = basin.Player({"outputs": {"out": "midi.note"}})
    keys.midi([0x90, 60, 100])
    assert keys.process(frames=1) == 60


def test_a_loop_closed_in_python_is_the_loop_of_a_patch():
    node = {"plugin": "population", "tau": 0.1}
    wired = {"nodes": {"p": {**node, "in": "p.out + 0.0625"}}, "outputs": {"out": "p.out"}}
    player = basin.Player(
        {**wired, "inputs": ["x"], "nodes": {"p": {**node, "in": "x + 0.0625"}}}, 1000
    )
    trace = [np.zeros((1, 1), np.float32)]
    for _ in range(1000):
        trace.append(player.process(trace[-1]))
    assert_array_equal(np.concatenate(trace[1:]), basin.render(wired, seconds=1, rate=1000))
    assert_allclose(trace[-1], 0.625, atol=0.03)


@pytest.mark.parametrize("name", ["lorenz", "population", "decision", "filter", "oscillator"])
def test_spikes_are_those_of_the_raster(name):
    values = {"in": "sin(9 * t)"} if name == "filter" else {}
    raster = basin.analyze("raster", name, seconds=0.1, rate=8000, set=values)
    player = basin.Player(name, 8000, set=values)
    assert player.watch(name) == raster["neurons"]
    parts = [(player.process(frames=frames), player.spikes())[1] for frames in (3, 497, 300)]
    seconds, neurons = map(np.concatenate, zip(*parts, strict=True))
    assert len(seconds) > 100 and np.all(np.diff(seconds) >= 0)
    assert_allclose(sorted(zip(seconds, neurons, strict=True)), sorted(raster["spikes"]))


def test_analyses_take_targets_and_arrays():
    points = basin.analyze("phase", "autapse", set={"w": 0.04})["fixed_points"]
    assert len(points) == 3
    tone = np.sin(2 * np.pi * 100 * np.arange(8000) / 8000)
    assert_allclose(basin.analyze("spectrum", tone, rate=8000)["peak_hz"], 100, atol=0.01)
    assert (
        basin.analyze("pca", "population", input=tone[:4000] / 2, rate=1000)["observations"] == 200
    )


def test_a_doubt_is_a_warning_at_the_callers_line():
    with pytest.warns(basin.Warning, match="radius") as caught:
        basin.render("population", seconds=0.2, set={"in": 3})
    assert caught[0].filename == __file__


def test_other_threads_run_while_it_computes():
    """With an interval this long, a thread that held the lock would keep it to the end."""
    player = basin.Player("lorenz", 100, set={"speed": 250})
    steps = [0]
    thread = threading.Thread(target=lambda: (player.process(frames=200), steps.append(steps[0])))
    usual = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        thread.start()
        steps[0] = 1
        thread.join()
    finally:
        sys.setswitchinterval(usual)
    assert steps == [1, 1]


@pytest.mark.parametrize("values", ["{'speed': 250}", "{'neurons': 1000000}"])
def test_ctrl_c_stops_a_long_render_or_build(values):
    script = f"""if True:
        import basin, os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        basin.render('lorenz', seconds=1e5, rate=1000, set={values})"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=600
    )
    assert done.returncode == -signal.SIGINT and "KeyboardInterrupt" in done.stderr


@pytest.mark.parametrize("order", ["numpy, basin", "basin, numpy"])
def test_it_lives_beside_numpys_blas(order, command):
    script = f"""if True:
        import {order}
        a = numpy.random.default_rng(0).normal(size=(300, 300))
        for _ in range(2):
            basin.render('lorenz', seconds=0.5, rate=1000).tofile('x.f32')
            assert numpy.allclose(a @ numpy.linalg.inv(a), numpy.eye(300))"""
    subprocess.run([sys.executable, "-c", script], check=True)
    assert_array_equal(np.fromfile("x.f32", "f4"), command("lorenz", "-d0.5", "-r1000")[:, 0])
