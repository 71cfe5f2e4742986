"""basin as a process, and what the tests do to it and to its page."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
from websockets.sync.client import connect

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("BASIN_BUILD", ROOT / "build")).absolute() / "basin"
LEVEL = """basin: 1
controls:
  level: {value: 0.25, min: 0, max: 1, cc: 7}
  hz: {value: 100, min: 10, max: 1000, scale: log}
presets:
  loud: {level: 1}
outputs:
  out: level
"""


class Basin:
    def __init__(self, target, *options, binary=BINARY):
        self.process = subprocess.Popen(
            [binary, "run", target, "--web", "0", *options],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.address = self.process.stdout.readline().strip()
        self.port = int(self.address.split(":")[2].split("/")[0])

    def socket(self, name, **options):
        return connect(self.address.replace("http", "ws") + name, proxy=None, **options)

    def hear(self, seconds=0.05):
        """The next sound that a page would get, left and right."""
        with self.socket("sound", max_queue=None) as socket:
            blocks = [socket.recv()[8:] for _ in range(int(seconds * 48000 / 256))]
        return np.frombuffer(b"".join(blocks), "<f4").reshape(-1, 2)

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        self.process.stdout.close()
        return self.process.wait(60)


def shipped(kind, name):
    """The file of one of the "plugins" or "patches"."""
    listed = json.loads(subprocess.check_output([BINARY, "list", "--json"]))
    return next(Path(each["path"]) for each in listed[kind] if each["name"] == name)


def until(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.05)


def samples_of(path):
    decoded = subprocess.check_output(["ffmpeg", "-v", "error", "-i", path, "-f", "f32le", "-"])
    return np.frombuffer(decoded, "<f4")


def recorded():
    """The mean of a second that another JACK client records."""
    subprocess.run(["jack_rec", "-f", "rec.wav", "-d", "1", "basin:out"], capture_output=True)
    return round(float(samples_of("rec.wav")[24000:].mean()), 2)


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def retype(page, text):
    page.locator(".CodeMirror").click()
    page.keyboard.press("Control+A")
    page.keyboard.insert_text(text)


def inked(page, canvas):
    """How many of its pixels are bright."""
    return page.locator(canvas).evaluate(
        """c => c.getContext("2d").getImageData(0, 0, c.width, c.height).data
                 .filter((v, i, all) => i % 4 == 2 && v > 215 && all[i + 1] > 60).length"""
    )
