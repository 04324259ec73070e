"""The daemon, through its API."""

import os
import socket
import sys
from contextlib import suppress

import pytest

from accompanist.stand.stored.library import MOST_UPLOAD_BYTES
from accompanist.take.folder import JOURNAL
from accompanist.take.journal import read_take
from accompanist.take.notes import solo_notes
from accompanist.take.writer import save_take
from tests.support.reviews import playing, reviewed
from tests.support.takes import refusal, run, solo_messages, write_score, write_solo
from tools.jack_rig import Keyboard, wait_for
from tools.programs import KILL, helper_of
from tools.stand_rig import Daemon

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c3RhbmQtdGVzdC1rZXktMQ==",
}


def wait_for_state(daemon, name):
    wait_for(lambda: daemon.state()["position"]["state"] == name, 60, daemon.state)


def test_only_its_own_host_and_origin_are_served(daemon):
    foreign = [
        {"Host": f"other.example:{daemon.port}"},
        {"Host": "127.0.0.1.other.example"},
        {"Host": "other.example@127.0.0.1"},
        {"Origin": "http://other.example"},
        {"Origin": f"http://127.0.0.1:{daemon.port + 1}"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ]
    requests = [("GET", "/", {}), ("GET", "/api/events", UPGRADE), ("POST", "/api/demo", {})]
    for headers in foreign:
        assert [daemon.ask(verb, path, None, more | headers).status for verb, path, more in requests] == [
            403
        ] * 3
    own = {"Host": f"localhost:{daemon.port}", "Origin": f"http://localhost:{daemon.port}"}
    assert daemon.ask("GET", "/", None, own).status == 200
    assert daemon.ask("GET", "/api/events", None, UPGRADE | own).status == 101


def test_a_tablet_needs_the_token(tmp_path):
    with Daemon(tmp_path, "--tablet", "--sound", "off") as daemon:
        for path, headers in (("/", {}), ("/?token=wrong", {}), ("/main.js", {}), ("/api/events", UPGRADE)):
            assert daemon.ask("GET", path, None, headers).status == 401
        welcome = daemon.ask("GET", f"/?token={daemon.token}")
        assert (welcome.status, welcome.headers["Location"]) == (303, "/")
        cookie = {"Cookie": welcome.headers["Set-Cookie"].split(";")[0]}
        assert daemon.ask("GET", "/api/events", None, UPGRADE | cookie).status == 101
        assert (
            daemon.ask("GET", "/api/state", None, {"Authorization": f"Bearer {daemon.token}"}).status == 200
        )
        assert daemon.ask("GET", "/", None, cookie | {"Origin": "http://other.example"}).status == 403


def test_no_request_reaches_outside_the_folders(daemon, tmp_path):
    score = write_score(tmp_path / "outside.mid")
    run("replay", score, write_solo(tmp_path / "solo.mid"), "--out", tmp_path / "take")
    for folder, target in ((daemon.scores, score), (daemon.takes, tmp_path / "take")):
        folder.mkdir(exist_ok=True)
        with suppress(OSError):  # Windows lets few users make links
            (folder / f"link{target.suffix}").symlink_to(target)
    for piece in (str(score), f"own/{os.path.relpath(score, daemon.scores)}", "own/link.mid"):
        assert "there is no piece" in daemon.ask("PUT", "/api/piece", {"id": piece}).text
    for take in (tmp_path / "take", os.path.relpath(tmp_path / "take", daemon.takes), "link"):
        assert daemon.ask("GET", f"/report?take={take}").status == 404
    assert daemon.ask("GET", "/../api.py").status == 404
    assert "no setting 'model'" in daemon.ask("PATCH", "/api/settings", {"model": str(score)}).text
    assert daemon.call("POST", "/api/pieces?name=../up.mid", score.read_bytes()) == {"id": "own/up.mid"}


def test_an_upload_over_the_limit_is_refused(daemon):
    stated = daemon.ask(
        "POST", "/api/pieces?name=big.mid", None, {"Content-Length": str(MOST_UPLOAD_BYTES + 1)}
    )
    assert (stated.status, "over 20 MB" in stated.text) == (413, True)
    assert daemon.ask("PUT", "/api/piece", iter([b" " * 9000] * 2)).status == 413  # of no stated length


def test_bad_requests_get_one_line_and_change_nothing(daemon):
    before = daemon.call("PUT", "/api/piece", {"id": "bundled/ode-to-joy"})
    for verb, path, body, words in [
        ("POST", "/api/command", b"[", "not a JSON object"),
        ("POST", "/api/command", {"action": "dance"}, "is not known"),
        ("POST", "/api/command", {"action": "go-to", "bar": 16}, "use 0 to 15"),
        ("POST", "/api/command", {"action": "go-to", "bar": float("nan")}, "not a number"),
        ("POST", "/api/command", {"action": "loop", "first": 3, "last": 1}, "runs backward"),
        ("PATCH", "/api/settings", {"balance": -1}, "out of range"),
        ("PATCH", "/api/settings", {"solo": "tuba", "transpose": 2}, "no part 'tuba'"),
        ("POST", "/api/pieces?name=song.yaml", b"model: x", "is not a score"),
        ("GET", "/api/engraving?width=1e9", None, "out of range"),
    ]:
        answer = daemon.ask(verb, path, body)
        assert (answer.status, words in answer.text, "\n" in answer.text) == (400, True, False), answer.text
    assert daemon.state()["settings"] == before["settings"]


def test_the_demo_is_played_saved_and_reported_on(daemon):
    daemon.call("PUT", "/api/piece", {"id": "bundled/ode-to-joy"})
    daemon.call("POST", "/api/demo")
    wait_for(lambda: daemon.state()["position"]["quarter"], 60)
    daemon.call("POST", "/api/command", {"action": "stop"})
    name = wait_for(lambda: daemon.state()["last_take"], 60)["name"]
    (take,) = (take for take in daemon.call("GET", "/api/takes") if take["name"] == name)
    assert (take["title"], take["simulated"], daemon.state()["demo"]) == ("Ode to Joy", True, False)
    assert "simulated soloist" in daemon.ask("GET", f"/report?take={name}").text


@pytest.mark.realtime
def test_it_stays_ready_from_take_to_take_and_learns_from_them(synth, tmp_path):
    score = write_score(tmp_path / "song.mid")
    with Daemon(tmp_path, score, "--api", "jack", "--midi-out", "Synth", "--tempo", 400) as daemon:
        assert daemon.state()["tapping"]
        keyboard = Keyboard()
        try:
            with socket.create_connection(("127.0.0.1", daemon.port)) as stalled:  # a page that never reads
                lines = [
                    "GET /api/events HTTP/1.1",
                    "Host: localhost",
                    *map(": ".join, UPGRADE.items()),
                    "",
                    "",
                ]
                stalled.sendall("\r\n".join(lines).encode())
                wait_for(lambda: (daemon.state()["route"] or {}).get("keyboard"), 60, "the new keyboard")
                daemon.call("PATCH", "/api/settings", {"learn": True, "follow": "loose"})
                wait_for_state(daemon, "listening")
                keyboard.play(solo_messages(first_seconds=0, beat_seconds=0.15))
                wait_for(lambda: daemon.state()["piece"]["learned"] == 1, 60, daemon.state)
                wait_for_state(daemon, "listening")
                daemon.call("PATCH", "/api/settings", {"balance": 0.5})
                keyboard.play(solo_messages(range(3), first_seconds=0, beat_seconds=0.15))
                wait_for(lambda: daemon.state()["position"]["quarter"] >= 2)
                assert daemon.stop() == ""
        finally:
            keyboard.unplug()
    first, second = map(read_take, sorted(daemon.takes.iterdir()))
    assert [(len(solo_notes(take)), take.complete) for take in (first, second)] == [(16, True), (3, True)]
    assert (len(second.header.options.rehearsals), second.header.options.follow) == (1, "loose")
    assert [event.values for event in second.events if getattr(event, "action", "") == "balance"] == [(0.5,)]


@pytest.mark.skipif(sys.platform != "linux", reason="finds a child process through Linux's /proc")
def test_it_outlives_the_real_time_process(daemon):
    daemon.call("PUT", "/api/piece", {"id": "bundled/ode-to-joy"})
    wait_for_state(daemon, "listening")
    os.kill(helper_of(daemon.process.pid, "process"), KILL)
    assert "stopped unexpectedly" in wait_for(lambda: daemon.state()["notice"])
    daemon.call("POST", "/api/command", {"action": "restart"})
    wait_for_state(daemon, "listening")


def test_a_killed_stands_take_is_listed_only_if_something_was_played(daemon):
    for name, notes in (("unplayed", []), ("played", playing(range(4)))):
        take = reviewed(notes).take
        save_take(daemon.takes / name, take.header, take.events)
        journal = daemon.takes / name / JOURNAL
        journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[:-1]))
        assert not read_take(daemon.takes / name).complete
    names = [take["name"] for take in daemon.call("GET", "/api/takes")]
    assert "played" in names and "unplayed" not in names


def test_bad_flags_are_refused(daemon, capsys):
    assert "another program has it" in refusal(capsys, "serve", "--port", daemon.port)
    assert "out of range" in refusal(capsys, "serve", "--port", 70000)
    assert "belongs to one piece" in refusal(capsys, "serve", "--solo", "left")
    assert "no file or bundled piece" in refusal(capsys, "serve", "absent.mid")
