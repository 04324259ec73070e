import pytest

from tests.support.takes import write_score

SHORT = """
based-on: tempo-conditions
scores: [song.mid]
conditions: [steady, suddenly-faster]
practice: 0
count-in: 2
"""


@pytest.fixture
def protocol(tmp_path, monkeypatch):
    """Write a short variation on the published study, with more keys or other ones."""
    monkeypatch.chdir(tmp_path)

    def write(more="", bars=2):
        write_score(tmp_path / "song.mid", bars)
        (tmp_path / "base.yaml").write_text(SHORT)
        (tmp_path / "mine.yaml").write_text(f"based-on: base.yaml\n{more}", encoding="utf-8")
        return "mine.yaml"

    return write
