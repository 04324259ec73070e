"""Time and memory of `accompanist find` on an hour of stereo, beside only decoding the file.

python -m tools.audio_speed [--minutes 60] [--format wav|flac|mp3] [--notes 10]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

from accompanist.audio.notation import pitch_name
from accompanist.sound.instrument import RATE
from tools import audio_band
from tools import audio_material as material

DECODE = """
import sys
from accompanist.audio.recording import open_recording
for block in open_recording(sys.argv[1]).blocks():
    pass
"""


def measured(*words: str) -> tuple[str, float, float, float]:
    """A Python process's output, wall and CPU seconds, and peak megabytes."""
    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *words], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:
        output = child.stdout.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(words)} failed")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return output, time.perf_counter() - began, usage.ru_utime + usage.ru_stime, megabytes


def write_loop(path: Path, minute: np.ndarray, minutes: int) -> None:
    with soundfile.SoundFile(path, "w", RATE, 2) as file:
        for second in range(60 * minutes):
            file.write(np.repeat(minute[second % 60 * RATE :][:RATE, None], 2, axis=1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    material.add_soundfont(parser)
    parser.add_argument("--minutes", type=int, default=60)
    parser.add_argument("--format", default="wav", choices=("wav", "flac", "mp3"))
    parser.add_argument("--notes", type=int, default=10)
    arguments = parser.parse_args()
    lead = audio_band.tune(0)
    melody = " ".join(f"{pitch_name(note.pitch)}:{note.length}" for note in lead[5 : 5 + arguments.notes])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"long.{arguments.format}"
        write_loop(path, material.rendered(audio_band.band(lead), arguments.soundfont), arguments.minutes)
        floor = measured("-c", DECODE, str(path))
        find = measured("-m", "accompanist", "find", melody, str(path), "--tempo", "100", "--json")
    for name, (_, wall, cpu, megabytes) in (("decoding alone", floor), ("find", find)):
        speed = f"{60 * arguments.minutes / wall:.0f} times real time"
        print(f"{name}: {wall:.1f} s ({cpu:.1f} s of CPU), {speed}, {megabytes:.0f} MB")
    print(f"find takes {find[1] / floor[1]:.1f} times as long as decoding")
    print(f"{len(json.loads(find[0]))} matches, where the melody is played {arguments.minutes} times")


if __name__ == "__main__":
    main()
