import pytest

from accompanist.settings.load import user_file
from tests.support.takes import contents, refusal, rows, run, write_score, write_solo


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_score(tmp_path / "song.mid")
    write_solo(tmp_path / "solo.mid")


def test_each_replay_gets_a_new_dated_folder(tmp_path, capsys):
    assert run("replay", "song.mid", "solo.mid") == run("replay", "song.mid", "solo.mid") == 0
    first, second = (tmp_path / "takes").iterdir()
    assert [float(row["quarter"]) for row in rows(first / "solo.csv")] == list(range(16))
    assert second.name in capsys.readouterr().out


def test_a_take_replays_as_its_solo_alone(tmp_path):
    run("replay", "song.mid", "solo.mid", "--out", "first")
    run("replay", "song.mid", "first", "--out", "second")
    assert (tmp_path / "first/take.mid").read_bytes() == (tmp_path / "second/take.mid").read_bytes()


def test_settings_meant_for_live_play_leave_a_replay_alone(tmp_path):
    run("replay", "song.mid", "solo.mid", "--out", "plain")
    user_file().parent.mkdir(parents=True)
    user_file().write_text("midi-out: Absent\nsound: on\ncount-in: 8\nintroduction: cue")
    assert run("replay", "song.mid", "solo.mid", "--out", "set") == 0
    assert (tmp_path / "plain/take.mid").read_bytes() == (tmp_path / "set/take.mid").read_bytes()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent.mid"], "absent.mid"),
        (["silent.mid"], "has no notes"),
        (["solo.mid", "--tempo", "nan"], "--tempo"),
        (["solo.mid", "--model", "waltz"], "ensemble"),
        (["solo.mid", "--rhythm-model", "solo.mid"], "solo.mid"),
        (["solo.mid", "--config", "absent.yaml"], "absent.yaml"),
        (["solo.mid", "--out", "song.mid"], "a file has that name"),
        (["solo.mid", "--midi-out", "Absent", "--api", "jack"], ""),
    ],
)
def test_a_mistake_is_one_line_and_leaves_nothing_behind(tmp_path, capsys, words, cause):
    write_solo(tmp_path / "silent.mid", [])
    before = contents(tmp_path)
    assert cause in refusal(capsys, "replay", "song.mid", *words)
    assert contents(tmp_path) == before
    assert not list(tmp_path.glob("takes/*"))


def test_recover_says_what_it_did(tmp_path, capsys):
    run("replay", "song.mid", "solo.mid", "--out", "take")
    journal = tmp_path / "take/journal.jsonl"
    journal.write_bytes(journal.read_bytes()[:-5])
    (tmp_path / "take/solo.csv").unlink()
    assert run("recover", "take") == 0
    assert "Rebuilt solo.csv" in capsys.readouterr().out
    assert "is not a take" in refusal(capsys, "recover", ".")
