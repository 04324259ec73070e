"""How much faster than real time `accompanist replay` is, from the process's start to its last file.

python -m tools.replay_speed CORPORA [--each N]
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from accompanist.score.recording import write_recording
from tools.corpus import match_files, read_performance
from tools.following_cases import as_played, score_bytes

RUNS = 5
BASELINE = ("-c", "import numpy, yaml")  # what no replay can start without


def seconds_taken(*arguments: object) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start

    return median(once() for _ in range(RUNS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--each", type=int, default=4, help="performances from each corpus")
    arguments = parser.parse_args()
    baseline = seconds_taken(*BASELINE)
    print(f"Starting Python with numpy and PyYAML: {baseline:.2f} s")
    print(f"{'performance':40}{'music s':>9}{'replay s':>10}{'x start-up':>12}{'x real time':>13}")
    all_music = all_taken = 0.0
    for path in match_files(arguments.corpora, arguments.each):
        case = as_played(read_performance(path), random.Random(1))
        messages = case.messages
        with tempfile.TemporaryDirectory() as scratch:
            score, solo = Path(scratch, "score.mid"), Path(scratch, "solo.mid")
            score.write_bytes(score_bytes(case.duet))
            write_recording(solo, {"Solo": messages})
            taken = seconds_taken("-m", "accompanist", "replay", score, solo, "--takes", scratch)
        music = messages[-1].seconds
        print(f"{path.stem[:39]:40}{music:9.0f}{taken:10.2f}{taken / baseline:12.1f}{music / taken:13.0f}")
        all_music, all_taken = all_music + music, all_taken + taken
    print(f"{'in all':40}{all_music:9.0f}{all_taken:10.2f}{'':12}{all_music / all_taken:13.0f}")


if __name__ == "__main__":
    main()
