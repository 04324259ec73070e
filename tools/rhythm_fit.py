"""Fit every weight in config/rhythm, and write them there. It needs PyTorch.

python -m tools.rhythm_fit CORPORA... --songs FOLDER --cache FOLDER
"""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

import numpy as np

from accompanist.files import write_whole
from accompanist.rhythm.quantizers import stored
from accompanist.rhythm.quantizers.model import packed_counts
from accompanist.rhythm.quantizers.network import Layers
from tools.rhythm.fitting import Fitting, add_material

CREDIT = (
    "Statistics of the Vienna 4x22 Piano Corpus, Batik-plays-Mozart, (n)ASAP, the ACCompanion's duets, "
    "OpenScore Lieder and music21's corpus; fitted by tools/rhythm_fit.py. See docs/credits.md."
)


def packed_layers(layers: Layers) -> dict:
    return {"layers": [[array.astype(float).round(3).tolist() for array in layer] for layer in layers]}


def write(fitting: Fitting, stage: str, folder: Path) -> None:
    fitted, (values, in_bars) = fitting.fitted(stage), fitting.value_counts(stage)
    trackers = {method: asdict(getattr(fitted, method)) for method in ("free", "guided")}
    contents = {
        "beats": {"counts": packed_counts(fitted.beats.general)},
        "correction": packed_layers(fitted.beats.correction),
        "cues": packed_layers(fitted.cues),
        "values": {name: stored.packed(table) for name, table in (vars(values) | {"bar": in_bars}).items()},
        "weights": {
            m: {name: round(value, 4) for name, value in each.items()} for m, each in trackers.items()
        }
        | {"signs": fitted.signs},
    }
    for name, content in contents.items():
        layout = {"indent": 1} if name == "weights" else {"separators": (",", ":")}
        write_whole(folder / f"{name}.json", json.dumps({"credit": CREDIT} | content, **layout) + "\n")
    networks = {"meter": fitted.meter, "bars": fitted.bars, "hands": fitting.network("hands", stage)}
    for name, network in networks.items():
        arrays = {key: array.astype(np.float16) for key, array in network.items()}
        np.savez_compressed(folder / f"{name}.npz", **arrays)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_material(parser)
    parser.add_argument("--out", type=Path, default=stored.FOLDER)
    arguments = parser.parse_args()
    write(Fitting(arguments.corpora, arguments.songs, arguments.cache), "shipped", arguments.out)


if __name__ == "__main__":
    main()
