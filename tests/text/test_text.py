import contextlib
import csv
import io
import random

import pytest

from accompanist import text
from accompanist.errors import UserError


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_editors_text_reads_the_same(saved, encoding, line_end):
    content = "solo: Flûte à bec\ntempo: 92\n"
    assert text.read_text(saved(content.replace("\n", line_end).encode(encoding))) == content


def test_shift_jis_is_recognised(saved):
    assert text.read_text(saved("solo: ピアノ".encode("cp932"))) == "solo: ピアノ"


@pytest.mark.parametrize(("content", "cause"), [(b"MThd\0\0\0\6\0\1", "not a text"), (b"x" * 101, "limit")])
def test_binary_and_oversized_files_are_refused(saved, content, cause):
    with pytest.raises(UserError, match=cause):
        text.read_text(saved(content), most_bytes=100)


@pytest.mark.parametrize(
    ("typed", "value"), [("92,5", 92.5), (" +3 ", 3), ("\u22122", -2), (".5", 0.5), ("1e2", 100)]
)
def test_numbers(typed, value):
    assert text.number(typed, "tempo") == value


@pytest.mark.parametrize("typed", ["nan", "inf", "1e999", "1_0", "1.234,5", "", None, True, [1]])
def test_what_is_not_a_number(typed):
    with pytest.raises(UserError, match=r"^tempo: .* not a number"):
        text.number(typed, "tempo")


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("a: off", "off"),
        ("a: No", "No"),
        ("a: 17:3", "17:3"),
        ("a: 010", "010"),
        ("a:5", 5),
        ("a: 0.5", 0.5),
        ("a: [4,8]", [4, 8]),
        ("a: [0,76, -0,05]", [0.76, -0.05]),
        ("a: [0,76; 1]", [0.76, 1]),
        ("a:\n\t- x\n\t- y", ["x", "y"]),
        ("a: \u201cLeft hand\u201d", "Left hand"),
        ("---\na: [&x 1, *x]\n---\n", [1, 1]),
        ("a: !!python/name:os.getcwd x", "x"),
    ],
)
def test_yaml_values_are_what_was_meant(saved, typed, value):
    assert text.read_yaml(saved(typed), ("a",)) == {"a": value}


def test_keys_in_any_spelling(saved):
    found = text.read_yaml(saved("Count In: 1\n\nONE_KEY : 2"), ("count-in", "one-key"))
    assert found == {"count-in": 1, "one-key": 2}


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("tempo: 1\nTempo: 2", "line 2: 'Tempo' is given twice"),
        ("temp: 1", "did you mean 'tempo'"),
        ("- tempo", "key: value"),
        ("tempo: [1", "line 1"),
        ("tempo: 1\n---\ntempo: 2", "second document"),
        ("tempo: &a [*a]", "refers to nothing"),
        ("tempo: " + "[" * 50, "limit"),
        (BOMB, "limit"),
    ],
    ids=range(8),
)
def test_yaml_mistakes_get_one_line(saved, typed, cause):
    with pytest.raises(UserError, match=cause) as caught:
        text.read_yaml(saved(typed), ("tempo",))
    assert "\n" not in str(caught.value)


def test_mutated_yaml_is_read_or_refused(saved):
    chance, original = random.Random(1), b"a: [1, {b: &c 'x'}, *c]\nd:\n  - e: |\n      f\n  - 0,5\n"
    read = 0
    for _ in range(400):
        data = bytearray(original)
        data[chance.randrange(len(data))] = chance.choice(b"[]{}:,&*!|>'\"\\%@?-\t\n\x01\xff 0")
        with contextlib.suppress(UserError):
            read += isinstance(text.read_yaml(saved(bytes(data)), ("a", "d")), dict)
    assert 0 < read < 400


@pytest.mark.parametrize(
    "typed",
    [
        "time,pitch\n0.5,60\n",
        "My take\n\n Pitch ; TIME ;\n60;0,5;\n;;\n",
        'sep=,\n"time","pitch"\n"0,5","60"\ntime,pitch\n',
        "time\tpitch\tnote\n# a remark\n0.5\t60\n",
    ],
)
def test_tables_as_spreadsheets_save_them(saved, typed):
    found = text.read_csv(saved(typed), ("time", "pitch"))
    assert [(row.number("time"), row.integer("pitch")) for row in found] == [(0.5, 60)]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("time,pitch\n0,5,60", "line 2 has more cells"),
        ("0.5,60", "no header"),
        ("time,pitch,Time\n", "two columns"),
    ],
)
def test_a_table_is_never_misread(saved, typed, cause):
    with pytest.raises(UserError, match=cause):
        text.read_csv(saved(typed), ("time", "pitch"))


@pytest.mark.parametrize(
    "typed", ["0.5\n1.5", "Time\n0,5\n\n1,5 # two", "0.5\t0.5\tA\n1.5\t1.5\tB", "0.5,1\n1.5,2"]
)
def test_a_number_a_line(saved, typed):
    assert [value for _, value in text.read_numbers(saved(typed))] == [0.5, 1.5]


@pytest.mark.parametrize("gap", ["#N/A", "#DIV/0!", "NaN", "n/a"])
def test_a_missing_number_is_not_passed_over_as_a_comment_or_heading(saved, gap):
    with pytest.raises(UserError, match="line 1"):
        text.read_numbers(saved(f"{gap}\n1.5"))
    with pytest.raises(UserError, match="line 2"):
        text.read_csv(saved(f"time,pitch\n{gap},60"), ("time",))[0].number("time")


def test_written_text_is_no_formula_and_numbers_stay_numbers():
    table = text.csv_text("abcdef", [["=1+1", " @x", 'a;=b, "c"', -1.5, None, "plain"]])
    assert list(csv.reader(io.StringIO(table)))[1] == ["'=1+1", "' @x", 'a;\'=b, "c"', "-1.5", "", "plain"]
