"""A real Chromium on a real basin, with or without a JACK server of the test's own."""

import os
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from rig import Basin

expect.set_options(timeout=30000)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"basin-web-{os.getpid()}")
    monkeypatch.setenv("JACK_NO_AUDIO_RESERVATION", "1")
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")


@pytest.fixture
def jack(scratch):
    name = os.environ["JACK_DEFAULT_SERVER"]
    words = f"jackd -n {name} -r -S -t 20000 -d dummy -r 48000 -p 256".split()
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as server:
        subprocess.run(["jack_wait", "-w", "-t", "30"], check=True, capture_output=True)
        yield
        server.terminate()


@pytest.fixture
def run(scratch):
    """Plays a target, or the text of a patch as mine.yaml. Each must end cleanly."""
    running = []

    def start(target, *options, **where):
        if "\n" in target:
            Path("mine.yaml").write_text(target)
            target = "mine.yaml"
        running.append(Basin(target, *options, **where))
        return running[-1]

    yield start
    assert [basin.stop() for basin in running] == [0] * len(running)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        flags = ["--autoplay-policy=no-user-gesture-required", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path="/usr/bin/chromium", args=flags)


@pytest.fixture
def visit(browser):
    """Opens a page. None may throw, or ask for anything outside its own address."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []

    def open_page(address):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        own = (address, "blob:")
        page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        page.goto(address)
        expect(page.get_by_role("status")).to_contain_text("laying")
        return page

    yield open_page
    context.close()
    assert not faults
