"""The section that measures the page, in Chromium."""

import os
import re
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from .audio import jack_server
from .machine import Bench, figure
from .report import Goal, table

ABSENT = f"--server=basin-absent-{os.getpid()}"

# An analyser on what the page sends to its speakers, and the time until a move arrives there.
LISTEN = """
const connect = AudioNode.prototype.connect;
AudioNode.prototype.connect = function (to) {
  window.ear = this.context.createAnalyser();
  connect.call(this, window.ear);
  return connect.call(this, to);
};
window.move = async (value) => {
  const slider = document.querySelector("input[type=range]"), start = performance.now();
  const samples = new Float32Array(ear.fftSize);
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  do {
    await new Promise((resume) => setTimeout(resume, 1));
    ear.getFloatTimeDomainData(samples);
  } while (Math.abs(samples[samples.length - 1] - value) > 0.5);
  return performance.now() - start;
};"""


@contextmanager
def opened(
    bench: Bench, browser: Browser, *arguments: str | Path
) -> Iterator[tuple[subprocess.Popen[str], Page]]:
    command: list[str | Path] = [bench.basin, "run", *arguments, "--web=0", "--stats"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True) as basin:
        page = browser.new_page()
        try:
            page.add_init_script(LISTEN)
            page.goto(basin.stdout.readline() if basin.stdout else "")
            yield basin, page
        finally:
            page.close()
            basin.terminate()


def added_share(bench: Bench, browser: Browser, target: str, node: str) -> list[str | float]:
    with jack_server() as server:
        words = [target, f"--server={server}", "-d15"]
        alone = bench.live(*words)
        with opened(bench, browser, *words) as (basin, page):
            page.get_by_role("button", name=f"node {node}").click()
            watched = basin.communicate()[1]
    without, beside = (100 * figure("mean", s) / figure("period", s) for s in (alone, watched))
    return [f"{target}, showing {node}", without, beside, beside - without]


def delay_ms(bench: Bench, browser: Browser) -> float:
    patch = bench.scratch / "level.yaml"
    patch.write_text("basin: 1\ncontrols: {a: {value: 0, min: 0, max: 1}}\noutputs: {out: a}")
    delays = []
    with opened(bench, browser, patch, ABSENT) as (_, page):
        for turn in range(1, 21):
            time.sleep(2 if turn == 1 else 0.2)
            delays.append(float(page.evaluate(f"move({turn % 2})")))
    return statistics.median(delays)


def endurance(bench: Bench, browser: Browser) -> tuple[float, int]:
    """The growth in MB after the first minute, and the gaps."""
    with opened(bench, browser, "lorenz-drone", ABSENT) as (basin, page):
        sizes_kb = []
        for seconds in (60, 600):
            time.sleep(seconds)
            status = Path(f"/proc/{basin.pid}/status").read_text()
            sizes_kb.append(int(re.findall(r"VmRSS:\s*(\d+)", status)[0]))
        gaps = int(page.locator("#sound").get_attribute("data-gaps") or 0)
    return (sizes_kb[1] - sizes_kb[0]) * 1024 / 1e6, gaps


def page(bench: Bench) -> list[Goal]:
    """what an open page costs, and its sound's delay and gaps; it takes 13 minutes"""
    with sync_playwright() as playwright:
        flags = ["--autoplay-policy=no-user-gesture-required"]
        browser = playwright.chromium.launch(executable_path="/usr/bin/chromium", args=flags)
        shown = [("chaos-filter", "wander"), ("chaos-filter", "tone"), ("lorenz-drone", "chaos")]
        rows = [added_share(bench, browser, *each) for each in shown]
        table("The mean callback, in % of the period", ["", "no page", "a page", "added"], rows)
        delay = delay_ms(bench, browser)
        growth_mb, gaps = endurance(bench, browser)
    return [
        Goal("a page adds", max(float(row[3]) for row in rows), "% of the period", most=3),
        Goal("from a slider to the page's sound", delay, "ms", most=150),
        Goal("in eleven minutes, the page's sound has", gaps, "gaps", most=0),
        Goal("in ten minutes with a page, memory grows by", growth_mb, "MB", most=0.5),
    ]
