"""The one place that reads text, numbers, YAML and CSV, as people save them."""

from accompanist.text.decoding import decode, printable, read_text
from accompanist.text.documents import fields, key_name, parse_yaml, read_yaml
from accompanist.text.tables import Row, csv_text, read_csv, read_numbers
from accompanist.text.values import boolean, choice, integer, listed, number, words

__all__ = [
    "Row",
    "boolean",
    "choice",
    "csv_text",
    "decode",
    "fields",
    "integer",
    "key_name",
    "listed",
    "number",
    "parse_yaml",
    "printable",
    "read_csv",
    "read_numbers",
    "read_text",
    "read_yaml",
    "words",
]
