"""Time `accompanist inspect` on a score: the first time, and again from the cache.

    python -m tools.score_speed SCORE

The baseline is a Python process that only has Verovio load the same file.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from statistics import median

_BASELINE = (
    "import sys, verovio; t = verovio.toolkit(); t.setOptions({'breaks': 'none'}); t.loadFile(sys.argv[1])"
)


def seconds_for(cache: str, *arguments: str) -> float:
    environment = os.environ | {"XDG_CACHE_HOME": cache}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is compiled once
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def one_round(score: str) -> dict[str, float]:
    inspect = ("-m", "accompanist", "inspect", score, "--json")
    with tempfile.TemporaryDirectory() as cache:
        return {
            "Verovio alone": seconds_for(cache, "-c", _BASELINE, score),
            "first time": seconds_for(cache, *inspect),
            "second time": seconds_for(cache, *inspect),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("score", metavar="SCORE")
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    rounds = [one_round(options.score) for _ in range(options.rounds)]
    medians = {name: median(each[name] for each in rounds) for name in rounds[0]}
    for name, seconds in medians.items():
        print(f"{name:15}{seconds:6.2f} s  {seconds / medians['Verovio alone']:5.2f} of the baseline")


if __name__ == "__main__":
    main()
