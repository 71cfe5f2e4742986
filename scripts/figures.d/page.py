"""page.py BASIN FOLDER: photographs the page, as docs/page.md and the README show it."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright


@contextmanager
def playing(browser: Browser, basin: str, *arguments: str) -> Iterator[Page]:
    command = [basin, "run", *arguments, "--web", "0", "--server", f"basin-absent-{os.getpid()}"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as process:
        try:
            page = browser.new_page(viewport={"width": 1440, "height": 820})
            page.goto(process.stdout.readline().decode() if process.stdout else "")
            yield page
            page.close()
        finally:
            process.terminate()


def main(basin: str, folder: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path="/usr/bin/chromium")
        with playing(
            browser, basin, "chaos-filter", "--set=speed=1.5", "--set=resonance=0.6"
        ) as page:
            page.get_by_role("button", name="Play a chord").click()
            page.wait_for_timeout(27000)
            page.screenshot(path=folder / "page.png")
        with playing(browser, basin, "hopfield", "--set=speed=0.3") as page:
            page.get_by_role("button", name="Clear").click()
            for cell, mark in enumerate(".XX..XX.XXXXXXXXXXXXXXXXXXXXXXXX.XXXXXX...XXXX.....XX..."):
                if mark == "X":
                    page.locator("#drawing button").nth(cell).click()
            page.get_by_role("button", name="Damage").click()
            page.wait_for_timeout(1800)
            page.locator("#memory").screenshot(path=folder / "page-hopfield.png")
        with playing(browser, basin, "decision", "--set=coherence=8") as page:
            for _ in range(3):
                page.get_by_role("button", name="Run a trial").click()
                page.wait_for_timeout(2800)
            page.locator("#contest").screenshot(path=folder / "page-decision.png")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
