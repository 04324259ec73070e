import errno
import time
from contextlib import nullcontext
from itertools import count
from pathlib import Path

import pytest

from accompanist.files import replacing, write_whole


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "notes.txt"
    write_whole(path, "old")
    with pytest.raises(RuntimeError), replacing(path) as scratch:
        scratch.write_text("half")
        raise RuntimeError
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("notes.txt", "old")]


def test_an_error_names_the_file_and_not_the_scratch(tmp_path):
    with pytest.raises(OSError) as caught:
        write_whole(tmp_path / "absent" / "notes.txt", "new")
    assert caught.value.filename == str(tmp_path / "absent" / "notes.txt")


@pytest.mark.parametrize(("refusals", "content"), [(2, "new"), (100, "old")])
def test_a_file_that_windows_finds_in_use_is_tried_again(tmp_path, monkeypatch, refusals, content):
    path, tries, replace = tmp_path / "notes.txt", count(1), Path.replace
    path.write_text("old")

    def while_scanned(source, target):
        if next(tries) > refusals:
            return replace(source, target)
        error = PermissionError(errno.EACCES, "The file is being used by another process")
        error.winerror = 32
        raise error

    monkeypatch.setattr(Path, "replace", while_scanned)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with pytest.raises(PermissionError, match="another process") if content == "old" else nullcontext():
        write_whole(path, "new")
    assert [each.read_text() for each in tmp_path.iterdir()] == [content]
