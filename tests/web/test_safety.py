"""What the server refuses, and what does not disturb it."""

import http.client
import json
import shutil
import socket
import subprocess
from pathlib import Path

import numpy as np
from rig import BINARY, LEVEL, shipped

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


def status_of(basin, path, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", basin.port)
    connection.request("GET", path, headers=headers)
    status = connection.getresponse().status
    connection.close()
    return status


def reply(session, *kinds):
    while isinstance(text := session.recv(60), bytes) or json.loads(text)["type"] not in kinds:
        pass
    return json.loads(text)


def ask(session, **request):
    session.send(json.dumps(request))
    return reply(session, "answer", "mistake")


def test_only_the_secret_from_its_own_host_and_origin_gets_in(run):
    basin, other = run(LEVEL), run(LEVEL)
    own, wrong = (f"/{each.address.split('/')[3]}/" for each in (basin, other))
    assert f" 0100007F:{basin.port:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text()
    assert status_of(basin, own) == status_of(basin, f"{own}main.js", Host="localhost:99") == 200
    assert status_of(basin, own[:-1]) == 302
    assert status_of(basin, f"{own}mine.yaml") == 404
    for path in ("/", "/main.js", wrong, own[:-2], f"{own}../main.js"):
        assert status_of(basin, path) == 403
    for host in ("example.invalid", "localhost.example.invalid", "127.0.0.1:1@example.invalid"):
        assert status_of(basin, own, Host=host) == 403
    for origin in ("null", "http://example.invalid", f"http://127.0.0.1:{other.port}"):
        assert status_of(basin, own, Origin=origin) == 403
        assert status_of(basin, f"{own}session", Origin=origin, **UPGRADE) == 403
    assert status_of(basin, f"{wrong}session", **UPGRADE) == 403
    assert status_of(basin, f"{own}session", Host="example.invalid", **UPGRADE) == 403
    assert status_of(basin, f"{own}session", **UPGRADE) == 101


def test_a_port_that_is_taken_is_named(run):
    words = [BINARY, "run", "tremolo", "--web", str(run(LEVEL).port)]
    assert "already in use" in subprocess.run(words, capture_output=True, text=True).stderr


def test_an_edit_cannot_name_a_new_path(run):
    for name in ("known.so", "new.so"):
        shutil.copy(shipped("plugins", "hold"), name)
    Path("beside.yaml").write_text(LEVEL)
    form = "basin: 1\nnodes: {n: {%s}}\noutputs: {out: n.out}"
    with run(form % "plugin: known.so").socket("session") as session:
        paths = ["plugin: new.so", "plugin: ../plugins/hold", "patch: beside", "patch: beside.yaml"]
        for node in [*paths, f"patch: {Path('beside.yaml').absolute()}", "patch: paper/../tremolo"]:
            answer = ask(session, type="edit", text=form % node)
            assert (answer["ok"], answer["line"]) == (False, 2) and "new path" in answer["text"]
        assert "no 'beside.yaml'" in ask(session, type="open", name="beside.yaml")["text"]
        for node in ("plugin: known.so, in: 1", "plugin: slew", "patch: tremolo"):
            assert ask(session, type="edit", text=form % node)["ok"]


def test_a_shipped_patch_is_never_written(run):
    with run("tremolo").socket("session") as session:
        session.send(json.dumps({"type": "save", "path": "other.yaml"}))
        assert "A tremolo" in reply(session, "download")["text"]
    assert not list(Path().iterdir())


def test_what_is_too_large_or_wrong_gets_a_message(run):
    basin = run(LEVEL)
    with basin.socket("session") as session:
        for text in ("", "[", "7", '{"type": 1}', " " * (1 << 19) + '{"type": "eject"}'):
            session.send(text)
            assert "512 KiB" in reply(session, "mistake")["text"]
        assert "number" in ask(session, type="move", name="level", value="1")["text"]
        assert "127" in ask(session, type="key", note=-1)["text"]
        assert "no node" in ask(session, type="impose", node="x", state="X")["text"]
        session.send(json.dumps({"type": "upload", "name": "big"}))
        session.send([bytes(1 << 20)] * 65)
        assert "64 MiB" in reply(session, "mistake")["text"]
    assert np.all(basin.hear() == 0.25)


def test_pages_that_stall_leave_the_sound_whole(run):
    basin = run("lorenz-drone", "--set", "chaos.neurons=300")
    with (
        basin.socket("session", max_queue=1, close_timeout=0) as blind,
        basin.socket("sound", max_queue=1, close_timeout=0),
        socket.create_connection(("127.0.0.1", basin.port)) as half,
        basin.socket("sound", max_queue=None) as sound,
    ):
        blind.send(json.dumps({"type": "look", "node": "chaos", "visible": True}))
        half.send(b"GET /")
        firsts = [np.frombuffer(sound.recv(), "<f8", 1)[0] for _ in range(1000)]
    assert set(np.diff(firsts)) == {256}
