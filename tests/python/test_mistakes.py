"""Whatever Python passes gives a result or a basin.Error."""

import contextlib
import copy
import threading
import warnings

import basin
import numpy as np
import pytest

PAIR = {"inputs": ["a", "b"], "controls": {"gain": 1}, "outputs": {"out": "gain * (a + b)"}}
ENDLESS = []
ENDLESS.append(ENDLESS)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda p: p.process(np.zeros((2, 64))), "frames by channels"),
        (lambda p: p.process(np.zeros((4, 2, 2))), "shape"),
        (lambda p: p.process(np.zeros(4, np.int16)), "int16"),
        (lambda p: p.process(np.zeros(4, complex)), "complex"),
        (lambda p: p.process([[1.0], [1.0, 2.0]]), "input"),
        (lambda p: p.process(), "frames"),
        (lambda p: p.process(np.zeros(4), frames=5), "has 4"),
        (lambda p: p.process(frames=2**47), "memory"),
        (lambda p: p.set("gian", 1), "gain"),
        (lambda p: p.set("gain", float("nan")), "finite"),
        (lambda p: p.watch("nobody"), "nobody"),
        (lambda p: p.spikes(), "watch"),
        (lambda p: p.midi([0x90, 300]), "MIDI"),
        (lambda p: copy.copy(p), "copied"),
        (lambda p: (p.close(), p.close(), p.process(frames=1)), "closed"),
        (lambda p: (p.close(), p.get("gain")), "closed"),
        (lambda p: basin.render("lorentz", seconds=1), "lorenz"),
        (lambda p: basin.render("lorenz"), "length"),
        (lambda p: basin.render("lorenz", seconds=1, set={"roh": 1}), "rho"),
        (lambda p: basin.render("filter", seconds=1, out="nothing"), "nothing"),
        (lambda p: basin.render("filter", input=np.zeros((1, 48000))), "frames by channels"),
        (lambda p: basin.render({"outputs": {"out": "1 +"}}, seconds=1), "patch"),
        (lambda p: basin.analyze("phaze", "autapse"), "phase"),
        (lambda p: basin.analyze("phase", "autapse", colour=1), "colour"),
    ],
)
def test_an_error_names_its_cause(mistake, cause):
    with pytest.raises(basin.Error, match=cause):
        mistake(basin.Player(PAIR))


ODD = [
    None,
    True,
    -1,
    0,
    2**70,
    10**400,
    1e-300,
    1e300,
    float("nan"),
    "",
    "\0",
    "\ud800",
    "%s%n" * 999,
]
ODD += [
    b"a",
    [],
    [None],
    ENDLESS,
    {},
    {1: 2},
    {"nodes": ENDLESS},
    object(),
    np.zeros(0),
    np.ones((2, 2)),
]


@pytest.mark.parametrize("odd", ODD, ids=range(len(ODD)))
def test_no_odd_value_does_worse(odd):
    usual = {"target": "hold", "seconds": 0.01}
    names = ["target", "seconds", "input", "rate", "seed", "out", "set", "preset", "stereo", "bpm"]
    player = basin.Player(PAIR)
    calls = [lambda name=name: basin.render(**{**usual, name: odd}) for name in names]
    calls += [lambda f=f: f(odd) for f in (player.process, player.get, player.watch, player.spikes)]
    calls += [
        lambda: basin.render(**usual, set={"in": odd}),
        lambda: basin.Player("hold", channels=odd),
        lambda: basin.analyze("phase", odd),
        lambda: player.process(frames=odd),
        lambda: player.set("gain", odd),
        lambda: player.midi(odd),
    ]
    for call in calls:
        with warnings.catch_warnings(), contextlib.suppress(basin.Error):
            warnings.simplefilter("ignore")
            call()
    player.set("gain", 1)
    assert player.process([[1.0, 2.0]]) == 3


def test_a_player_can_be_closed_while_another_thread_plays():
    player, playing, errors = basin.Player("population"), threading.Event(), []

    def play():
        try:
            while player.process(frames=5000).size:
                playing.set()
        except basin.Error as error:
            errors.append(str(error))

    thread = threading.Thread(target=play)
    thread.start()
    playing.wait()
    player.close()
    thread.join()
    assert errors == ["this Player is closed"]
