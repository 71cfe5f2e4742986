"""The page where no JACK server runs."""

import os
import re
import socket
import subprocess
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import expect
from rig import BINARY, LEVEL, inked, press, retype, samples_of, shipped, slider, until

# Keeps what the page sends to its speakers.
LISTEN = """
const connect = AudioNode.prototype.connect;
AudioNode.prototype.connect = function (to) {
  window.ear = this.context.createAnalyser();
  connect.call(this, window.ear);
  return connect.call(this, to);
};
window.heard = () => {
  const samples = new Float32Array(256);
  if (window.ear) window.ear.getFloatTimeDomainData(samples);
  return samples[0];
};"""


def test_it_gets_the_samples_of_a_render_with_no_gap(run, visit):
    seconds = 3 if "BASIN_TEST_QUICK" in os.environ else 60
    basin = run("lorenz-drone", "--set", "chaos.neurons=300")
    visit(basin.address)
    with basin.socket("sound") as sound:
        blocks = [sound.recv() for _ in range(seconds * 48000 // 256)]
    firsts = np.array([np.frombuffer(block, "<f8", 1)[0] for block in blocks]).astype(int)
    assert set(np.diff(firsts)) == {256}
    words = f"render lorenz-drone --set chaos.neurons=300 -d {firsts[-1] / 48000 + 1} -o all.wav"
    subprocess.run([BINARY, *words.split()], check=True)
    got = np.frombuffer(b"".join(block[8:] for block in blocks), "<f4")
    assert got.std() > 0.05
    assert np.array_equal(got, samples_of("all.wav")[2 * firsts[0] :][: len(got)])


def test_it_says_that_it_plays_and_a_slider_reaches_its_speakers(run, visit):
    page = visit(run(LEVEL).address)
    page.add_init_script(LISTEN)
    page.reload()
    expect(page.get_by_role("status")).to_contain_text("No JACK server")
    until(lambda: page.evaluate("heard()") == 0.25)
    slider(page, "level").fill("0.5")
    until(lambda: page.evaluate("heard()") == 0.5)


def test_two_pages_stay_in_step_and_one_reconnects(run, visit):
    basin = run(LEVEL)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    forward = [
        "socat",
        f"TCP-LISTEN:{port},bind=127.0.0.1,reuseaddr,fork",
        f"TCP:127.0.0.1:{basin.port}",
    ]
    tunnel = subprocess.Popen(forward, start_new_session=True)
    try:
        time.sleep(0.5)
        near, far = (
            visit(basin.address),
            visit(basin.address.replace(f":{basin.port}/", f":{port}/")),
        )
        press(near, "loud")
        expect(slider(far, "level")).to_have_value("1")
        os.killpg(tunnel.pid, 15)
        tunnel.wait()
        expect(far.get_by_role("status")).to_contain_text("Reconnecting")
        retype(near, LEVEL.replace("hz:", "tone:"))
        press(near, "Apply")
        slider(near, "tone").fill("440")
        tunnel = subprocess.Popen(forward, start_new_session=True)
        expect(slider(far, "tone")).to_have_value("440")
        expect(far.locator(".CodeMirror")).to_contain_text("tone:")
    finally:
        os.killpg(tunnel.pid, 15)
        tunnel.wait()


def test_a_log_slider_follows_the_pointer_and_the_keys(run, visit):
    page = visit(run(LEVEL).address)
    hz = slider(page, "hz")
    box = hz.bounding_box()
    hz.click(position={"x": 7 + 0.75 * (box["width"] - 14), "y": 10})
    assert 305 < float(hz.input_value()) < 328
    page.keyboard.press("Home")
    page.keyboard.press("PageUp")
    expect(hz).to_have_value("15.849")


def test_save_writes_the_file_and_spares_one_that_has_changed(run, visit):
    page = visit(run(f"# Mine.\n{LEVEL}").address)
    slider(page, "level").fill("0.5")
    edited = f"# Ours.\n{LEVEL}".replace("out: level", "out: level / 2")
    retype(page, edited)
    press(page, "Save")
    expect(page.get_by_role("log")).to_contain_text("reloaded")
    assert Path("mine.yaml").read_text() == edited.replace("0.25", "0.5")
    Path("mine.yaml").write_text("half: [done")
    press(page, "Save")
    expect(page.get_by_role("log")).to_contain_text("has edits that are not playing")
    assert Path("mine.yaml").read_text() == "half: [done"


def test_the_gallery_opens_a_figure_from_its_start_and_offers_it_as_a_download(run, visit):
    basin = run(LEVEL)
    page = visit(basin.address)
    press(page, "Gallery")
    press(page, "paper/figure-4")
    expect(page.get_by_role("heading", level=1)).to_have_text("paper/figure-4")
    until(lambda: inked(page, "#raster") > 500 and not basin.hear().any())
    with page.expect_download() as download:
        press(page, "Download")
    assert (
        Path(download.value.path()).read_text() == shipped("patches", "paper/figure-4").read_text()
    )
    press(page, "Gallery")
    press(page, "mine.yaml")
    until(lambda: np.all(basin.hear() == 0.25))
    retype(page, "basin: 1\noutputs: {out: t}")
    press(page, "Apply")
    until(lambda: basin.hear()[0, 0] > 2)
    press(page, "Restart")
    until(lambda: basin.hear()[0, 0] < 1.9)


def test_a_file_is_looped_as_the_input_and_a_wrong_one_is_named(run, visit):
    basin = run("basin: 1\ninputs: [in]\noutputs: {out: in}")
    page = visit(basin.address)
    subprocess.run(
        "sox -n -r 44100 -c 2 tone.flac synth 0.1 sine 500 vol 0.5", shell=True, check=True
    )
    dropped = page.evaluate_handle(
        """bytes => { const carried = new DataTransfer();
                      carried.items.add(new File([new Uint8Array(bytes)], "<i>tone"));
                      return carried; }""",
        list(Path("tone.flac").read_bytes()),
    )
    page.dispatch_event("#stage", "drop", {"dataTransfer": dropped})
    expect(page.get_by_text("Looping <i>tone")).to_be_visible()
    page.locator("#file").set_input_files("mine.yaml")
    expect(page.get_by_role("log")).to_contain_text("'mine.yaml'")
    assert abs(basin.hear(0.5).std() - 0.5 / 2**0.5) < 0.01
    press(page, "Stop")
    until(lambda: not basin.hear().any())
    press(page, "Play a chord")
    until(lambda: basin.hear().std() > 0.05)


def test_the_keyboard_plays_and_a_page_that_closes_lets_go(run, visit):
    basin = run("basin: 1\noutputs: {out: midi.gate * midi.note / 128}")
    page = visit(basin.address)
    page.get_by_role("button", name="E3", exact=True).hover(position={"x": 20, "y": 55})
    page.mouse.down()
    until(lambda: basin.hear()[0, 0] == 52 / 128)
    page.mouse.up()
    until(lambda: not basin.hear().any())
    page.keyboard.down("s")
    until(lambda: basin.hear()[0, 0] == 62 / 128)
    page.close()
    until(lambda: not basin.hear().any())


def test_every_view_draws_and_a_node_can_be_picked_from_the_keyboard(run, visit):
    page = visit(run("chaos-filter", "--set", "speed=8").address)
    press(page, "Play a chord")
    expect(page.locator("#node-name")).to_have_text("wander: lorenz")
    for canvas in ("#attractor", "#raster", "#trace", "#scope", "#spectrum"):
        until(lambda canvas=canvas: inked(page, canvas) > 200)
    expect(page.get_by_role("meter", name="out")).to_have_attribute(
        "aria-valuetext", re.compile("dB")
    )
    expect(page.locator('[data-from="node:wander"][data-to="node:tone"]')).to_have_count(1)
    page.get_by_role("button", name="node tone").press("Enter")
    expect(page.locator("#node-name")).to_have_text("tone: filter")
    expect(page.locator("#raster-note")).to_contain_text("neurons")
    for width in (1366, 1024, 768):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_pattern_is_drawn_stored_damaged_and_mended(run, visit):
    page = visit(run("hopfield", "--set", "speed=0.4", "--set", "rule=storkey").address)
    press(page, "Pattern 1")
    for cell in range(0, 64, 9):
        page.locator("#drawing button").nth(cell).click()
    press(page, "Damage")
    expect(page.locator(".CodeMirror")).to_contain_text("patterns:")
    expect(page.locator("#memory-note")).to_have_text(re.compile(r"^1?\d of 64"))
    expect(page.locator("#memory-note")).to_have_text("the neurons match it")


def test_the_pools_race(run, visit):
    page = visit(run("decision", "--set", "coherence=-80").address)
    expect(page.locator("#race-note")).to_have_text("undecided")
    press(page, "Run a trial")
    expect(page.locator("#race-note")).to_have_text("B has won")


def test_a_patchs_texts_stay_text(run, visit):
    odd = "<img src=x onerror=alert(1)>"
    page = visit(
        run(
            f"basin: 1\nabout: {odd}\ncontrols: {{a: {{value: 0, label: {odd}, unit: {odd}}}}}\n"
            f"presets: {{{odd}: {{a: 1}}}}\noutputs: {{out: a}}"
        ).address
    )
    expect(page.locator("#about")).to_have_text(odd)
    retype(page, f"basin: 1\n{odd}: 1")
    press(page, "Apply")
    expect(page.get_by_role("alert")).to_contain_text(odd)
    expect(page.locator("img")).to_have_count(1)


def test_an_installed_copy_has_its_editor_gallery_and_sound(run, visit):
    # Through links, so that the build keeps its own log, which `ninja uninstall` goes by.
    Path("linked/meson-logs").mkdir(parents=True)
    for entry in BINARY.parent.iterdir():
        if entry.name != "meson-logs":
            Path("linked", entry.name).symlink_to(entry)
    tree = Path("staged").absolute()
    subprocess.run(["meson", "install", "-Clinked", "--no-rebuild", "--destdir", tree], check=True)
    basin = run(LEVEL, binary=next(tree.glob("**/bin/basin")))
    page = visit(basin.address)
    retype(page, "basin: 1\noutputs: {out: 0.5}")
    press(page, "Apply")
    until(lambda: np.all(basin.hear() == 0.5))
    press(page, "Gallery")
    press(page, "lorenz-drone")
    until(lambda: inked(page, "#raster") > 500 and basin.hear().std() > 0.01)
