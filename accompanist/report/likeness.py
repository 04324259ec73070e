"""Tell which takes are of the same music."""

import hashlib

from accompanist.score.model import Duet


def solo_fingerprint(duet: Duet) -> str:
    """The same for the same solo part of the same score, however it is transposed."""
    notes = duet.solo.notes
    outline = [(round(note.quarter * 960), note.pitch - notes[0].pitch) for note in notes]
    return hashlib.sha256(repr((len(duet.bars), outline)).encode()).hexdigest()[:16]
