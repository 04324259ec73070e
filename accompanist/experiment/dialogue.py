"""What the player reads and types. Nothing here is ever given a model's name."""

import shutil
import sys
import textwrap

from accompanist import text
from accompanist.experiment.questions import MOST_COMMENT_LETTERS, Kind, Question, chosen, is_numeric


def say(words: str = "") -> None:
    width = min(shutil.get_terminal_size().columns, 100) - 1
    for line in words.split("\n"):
        print(textwrap.fill(text.printable(line), max(width, 20)), flush=True)


def typed(prompt: str) -> str:
    """Raises EOFError when there is no more input."""
    print(text.printable(prompt), end=" ", flush=True)
    line = sys.stdin.buffer.readline()
    if not line:
        raise EOFError
    if not sys.stdin.isatty():
        print(flush=True)
    return text.printable(text.decode(line)).strip()


def wants_to_redo() -> bool:
    while True:
        answer = typed("Press Enter to go on, or type r to play that again:").lower()
        if answer in ("", "r", "redo"):
            return bool(answer)


def ask(question: Question, trials: int) -> str:
    say()
    if question.kind is Kind.COMMENT:
        say(question.ask)
        while len(comment := typed("Type it on one line, or just press Enter:")) > MOST_COMMENT_LETTERS:
            say(f"Please keep it under {MOST_COMMENT_LETTERS} letters.")
        return comment
    options = question.options(trials)
    say(question.ask)
    for number, option in enumerate(options, 1):
        say(f"  {option}" if is_numeric(options) else f"  {number}  {option}")
    while (answer := chosen(typed("Your answer:"), options)) is None:
        say("Please type one of those numbers.")
    return answer
