"""Loop a study for a simulated three hours, and watch the memory of the run loop and of the recorder.

    python -m tools.live_endurance [--hours 3]

The loop, the engine, thru, MIDI clock and the recorder's process are the real ones. Linux only.
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

from accompanist.live.clock import collection_by_hand
from accompanist.score.performance import TimedMessage
from accompanist.settings.model import Settings
from accompanist.take.folder import JOURNAL
from tools import live_cases, live_usage

_STEPS = 256
_READINGS = 6
_FLAT = 1.05  # the most that the last reading may be, as a share of the first


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--hours", type=float, default=3.0)
    lap_seconds = _STEPS * live_cases.STEP_SECONDS
    laps_a_reading = max(1, round(parser.parse_args().hours * 3600 / lap_seconds / _READINGS))
    settings = Settings(loop=True, thru=True, midi_clock="Drums")
    with tempfile.TemporaryDirectory() as scratch:
        take = live_cases.SimulatedTake(Path(scratch), settings, _STEPS, least_rest_seconds=0.02, memory=100)
        processes, readings = live_usage.family(os.getpid()), []
        print(f"{'minutes':>8}{'solo notes':>12}{'loop, MB':>10}{'recorder, MB':>14}{'journal, MB':>13}")
        with collection_by_hand():
            for lap in range(laps_a_reading * _READINGS):
                start = 1 + lap * lap_seconds
                solo = live_cases.solo(range(_STEPS))
                take.keyboard.due += (TimedMessage(start + timed.seconds, timed.message) for timed in solo)
                while take.clock.now() < start + lap_seconds - 0.1:
                    take.run_until(min(take.clock.now() + 4, start + lap_seconds - 0.1))
                    while take.recorder.unwritten_events:  # in real time, it would have kept up
                        take.recorder.notices()
                        time.sleep(0.001)
                if (lap + 1) % laps_a_reading == 0:
                    readings.append([live_usage.megabytes(pid, "Anonymous") for pid in processes])
                    journal = (take.folder / JOURNAL).stat().st_size / 1e6
                    print(
                        f"{take.clock.now() / 60:8.0f}{take.loop.solo_notes:12}"
                        f"{readings[-1][0]:10.1f}{readings[-1][1]:14.1f}{journal:13.1f}",
                        flush=True,
                    )
        take.recorder.close()
    growth = [last / first for first, last in zip(readings[0], readings[-1], strict=True)]
    print(f"Last reading over first: loop {growth[0]:.3f}, recorder {growth[1]:.3f}")
    return 0 if max(growth) <= _FLAT else 1


if __name__ == "__main__":
    raise SystemExit(main())
