"""Orders that are random from a seed, and balanced across participants."""

import random
from collections.abc import Sequence
from typing import TypeVar

from accompanist.experiment.protocol import Order

Item = TypeVar("Item")


def williams_row(size: int, row: int) -> list[int]:
    """A row of a Williams square, which has `size` rows, or twice as many if that is odd.

    Over all its rows each item takes each place, and follows each other item, equally often.
    """
    first = [(step + 1) // 2 if step % 2 else -(step // 2) for step in range(size)]
    shift, is_mirrored = divmod(row, 2) if size % 2 else (row, 0)
    items = [(item + shift) % size for item in first]
    return items[::-1] if is_mirrored else items


def ordered(items: Sequence[Item], order: Order, seed: str, participant: int, turn: int = 0) -> list[Item]:
    """The seed deals the items onto the square. A participant's number, moved on by `turn`, picks the row."""
    dealt = list(items)
    if order is Order.RANDOM:
        random.Random(f"{seed} {participant} {turn}").shuffle(dealt)
    elif order is Order.BALANCED:
        random.Random(seed).shuffle(dealt)
        dealt = [dealt[index] for index in williams_row(len(dealt), participant + turn)]
    return dealt
