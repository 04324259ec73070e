"""Rename a file or a folder, which Windows refuses while any program has it open."""

import time
from pathlib import Path

_IN_USE = (5, 32)  # ERROR_ACCESS_DENIED and ERROR_SHARING_VIOLATION
_PAUSES_SECONDS = (0.01, 0.03, 0.1, 0.3, 0.6)


def move(source: Path, target: Path) -> Path:
    """It replaces a file that is there. A virus scanner or an indexer looks at each new file, but briefly."""
    for seconds in _PAUSES_SECONDS:
        try:
            return source.replace(target)
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
        time.sleep(seconds)
    return source.replace(target)
