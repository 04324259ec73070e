"""List the bundled pieces."""

import argparse

from accompanist import bundled
from accompanist.score import summary
from accompanist.score.load import bundled_pieces, read_score
from accompanist.score.model import tempo_at


def configure(parser: argparse.ArgumentParser) -> None:
    """There are no arguments."""


def run(arguments: argparse.Namespace) -> int:
    print(f"{'NAME':22}{'METER':7}{'TEMPO':7}{'TIME':6}TITLE")
    for name, path in bundled_pieces().items():
        score = read_score(path)
        time = summary.clock_time(summary.duration_seconds(score.bars, score.tempos))
        print(
            f"{name:22}{summary.meters(score.bars)[0]:7}{tempo_at(score.tempos, 0):<7g}{time:6}{score.title}"
        )
    print(f"\nPlay one with 'accompanist play NAME'. They are text files, in {bundled.SCORES}")
    return 0
