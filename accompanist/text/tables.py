"""CSV: read as spreadsheets save it, and written so that text stays text in one."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from accompanist.errors import UserError
from accompanist.text import values
from accompanist.text.decoding import read_text
from accompanist.text.documents import key_name

_DELIMITERS = ",;\t|"
_MOST_LINES_ABOVE_THE_HEADER = 20
_COMMENT = re.compile(r"#(?![A-Z][A-Z/0]+[!?]|N/A|NV\b)")  # but not a spreadsheet's #N/A or #DIV/0!
_HEADING = re.compile(r"(?!(nan|na|inf|infinity|null|none)$)[^\W\d]{2}|t$", re.IGNORECASE)
_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r]")


@dataclass(frozen=True, slots=True)
class Row:
    where: str  # the file and line
    cells: Mapping[str, str]

    def __getitem__(self, column: str) -> str:
        """The cell's text; empty where the row or the file lacks it."""
        return self.cells.get(key_name(column), "")

    def number(self, column: str, least: float = -math.inf, most: float = math.inf) -> float:
        return values.number(self[column], f"{self.where}, {column}", least, most)

    def integer(self, column: str, least: float = -math.inf, most: float = math.inf) -> int:
        return values.integer(self[column], f"{self.where}, {column}", least, most)


def read_csv(path: Path, columns: Sequence[str]) -> list[Row]:
    """The rows under the first line that names all of `columns`, in any order and case."""
    content = read_text(path)
    try:
        for delimiter in _DELIMITERS:
            lines = _lines(content, delimiter)
            for _, cells in islice(lines, _MOST_LINES_ABOVE_THE_HEADER):
                header = [key_name(cell) for cell in cells]
                if all(key_name(column) in header for column in columns):
                    return _rows(path, header, lines)
    except csv.Error as error:
        raise UserError(f"{path} is not a readable table ({error}); save it as CSV") from None
    raise UserError(f"{path} has no header line with {', '.join(columns)}; put one at the top")


def read_numbers(path: Path) -> list[tuple[int, float]]:
    """The line and the first number of each line. A heading, comments and labels are passed over."""
    found: list[tuple[int, float]] = []
    lines = (_COMMENT.split(line)[0].strip() for line in read_text(path).split("\n"))
    for index, line in enumerate(lines, 1):
        cell = re.split(r"[\s;|]|,(?![0-9])", line)[0].strip("\"'")
        cell = cell.partition(",")[0] if "." in cell.partition(",")[0] else cell
        is_heading = not found and index <= _MOST_LINES_ABOVE_THE_HEADER and _HEADING.match(cell)
        if line.strip(',;|\t "') and not is_heading:
            found.append((index, values.number(cell, f"{path}, line {index}")))
    return found


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """None is an empty cell. A string that a spreadsheet would run as a formula gets an apostrophe."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return buffer.getvalue()


def _guarded(cell: str) -> str:
    # Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
    cell = re.sub(r"([;\t])(?=[\s\"]*[=+\-@])", r"\1'", cell.replace("\r", "\n"))
    return "'" + cell if _FORMULA.match(cell) else cell


def _lines(content: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        if any(stripped := [cell.strip() for cell in cells]) and not _COMMENT.match(stripped[0]):
            yield reader.line_num, stripped


def _rows(path: Path, header: list[str], lines: Iterator[tuple[int, list[str]]]) -> list[Row]:
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise UserError(f"{path} has two columns named '{twice[0]}'; keep one")
    rows = []
    for line, cells in lines:
        where = f"{path}, line {line}"
        if any(cells[len(header) :]):
            cure = "with decimal commas, separate the cells by semicolons"
            raise UserError(f"{where} has more cells than the header; {cure}")
        if [key_name(cell) for cell in cells[:2]] != header[:2]:  # joined files repeat their header
            rows.append(Row(where, dict(zip(header, cells, strict=False))))
    return rows
