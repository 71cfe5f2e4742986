"""The page beside a JACK server."""

import subprocess
from pathlib import Path

from playwright.sync_api import expect
from rig import LEVEL, press, recorded, retype, slider


def test_a_slider_and_an_edit_are_heard_and_a_broken_edit_is_marked(jack, run, visit):
    page = visit(run(LEVEL).address)
    expect(page.get_by_role("status")).to_have_text("Playing on JACK")
    slider(page, "level").fill("0.75")
    assert recorded() == 0.75

    retype(page, LEVEL.replace("out: level", "out: -level"))
    page.keyboard.press("Control+Enter")
    expect(page.locator("#editor-note")).to_have_text("")
    assert recorded() == -0.75

    for mistake in ("level +", "lvel"):  # the first is found in reading, and the second in building
        retype(page, LEVEL.replace("out: level", f"out: {mistake}"))
        press(page, "Apply")
        expect(page.get_by_role("alert")).to_contain_text("Line 8")
        expect(page.locator(".CodeMirror-code > div:has(.error-line)")).to_contain_text(mistake)
    assert recorded() == -0.75
    assert Path("mine.yaml").read_text() == LEVEL


def test_a_controller_moves_its_slider_and_another_can_be_learnt(jack, run, visit):
    page = visit(run(LEVEL).address)
    Path("knob.yaml").write_text(
        "basin: 1\ncontrols: {a: 0, b: 0}\nsends: {a: {cc: 7, value: a}, b: {cc: 20, value: b}}"
    )
    knobs = visit(run("knob.yaml", "--name", "knobs").address)
    subprocess.run(["jack_connect", "knobs:midi_out", "basin:midi_in"], check=True)
    slider(knobs, "a").fill("1")
    expect(slider(page, "level")).to_have_value("1")
    press(page, "MIDI learn for hz")
    expect(page.get_by_text("move a knob")).to_be_visible()
    slider(knobs, "b").fill("1")
    expect(slider(page, "hz")).to_have_value("1000")
    expect(page.get_by_text("cc 20")).to_be_visible()
