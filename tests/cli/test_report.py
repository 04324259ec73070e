import re
import shutil
from pathlib import Path

import pytest

from tests.support.takes import contents, refusal, run, write_score, write_solo


@pytest.fixture
def replay(tmp_path):
    def make(name, bars=4, title="song"):
        score = write_score(tmp_path / f"{title}.mid", bars)
        assert run("replay", score, write_solo(tmp_path / "solo.mid"), "--out", tmp_path / name) == 0
        return tmp_path / name

    return make


def test_the_report_is_one_page_that_needs_nothing_else(replay):
    take = replay("take")
    before = contents(take)
    assert run("report", take) == 0
    page = (take / "report.html").read_text(encoding="utf-8")
    assert contents(take).items() - before.items() == {(Path("report.html"), page.encode())}
    for words in (
        "Tempo by bar",
        "Asynchrony by bar",
        "Worth practising",
        "Stops and restarts",
        "As written",
    ):
        assert words in page
    assert not re.search(r"<script|<link| src=|url\(|href=\"[^#]", page)


def test_names_from_files_stay_text(replay):
    take = replay("take")
    journal = take / "journal.jsonl"
    journal.write_text(journal.read_text().replace('"song"', '"<i>a"').replace('"Bass"', '"<i>b"'))
    run("report", take)
    page = (take / "report.html").read_text(encoding="utf-8")
    assert "&lt;i&gt;a" in page and "&lt;i&gt;b" in page and "<i>" not in page


def test_several_takes_are_laid_over_each_other(replay, tmp_path):
    assert run("report", replay("monday"), replay("tuesday"), "--out", tmp_path / "new" / "both.html") == 0
    page = (tmp_path / "new" / "both.html").read_text(encoding="utf-8")
    assert "2 takes" in page and "monday" in page and "tuesday" in page


def test_a_take_that_was_cut_short_or_never_began_still_has_a_report(replay):
    journal = replay("take") / "journal.jsonl"
    lines = journal.read_text().splitlines(keepends=True)
    for kept, words in ((len(lines) // 2, "was cut short"), (1, "has no solo notes")):
        journal.write_text("".join(lines[:kept]))
        assert run("report", journal) == 0
        assert words in journal.with_name("report.html").read_text(encoding="utf-8")


def test_a_first_version_journal_is_reported_on(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "take" / "samples" / "version-1.jsonl", tmp_path)
    assert run("report", tmp_path / "version-1.jsonl") == 0
    assert "Piano roll" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_refusals(replay, tmp_path, capsys):
    take, other = replay("take"), replay("other", bars=5, title="longer")
    before = contents(take)
    assert "different pieces" in refusal(capsys, "report", take, other)
    assert "there is no take" in refusal(capsys, "report", tmp_path / "absent")
    assert "is not a page" in refusal(capsys, "report", take, "--out", take / "take.mid")
    assert contents(take) == before
