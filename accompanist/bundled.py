"""Where the bundled scores and configuration are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the two folders inside the package; a checkout keeps them at its top.
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

SCORES = _ROOT / "scores"
CONFIG = _ROOT / "config"
