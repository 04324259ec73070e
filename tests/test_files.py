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
