"""What the words and dynamic signs in a score ask for."""

import re

from accompanist.score.names import folded
from accompanist.score.notation.page import Jump, Sign

Meaning = list[tuple[Sign, float]]

# Beats a minute. A longer phrase comes before its own words.
_TEMPOS = {
    "allegro moderato": 116, "allegro ma non troppo": 120, "allegro non troppo": 120, "allegro molto": 144,
    "molto allegro": 144, "allegro assai": 144, "allegro vivace": 148, "allegro con brio": 144,
    "andante moderato": 92, "andante con moto": 92, "sehr langsam": 44, "tres lent": 44,
    "grave": 40, "largo": 48, "lento": 52, "larghetto": 60, "adagio": 60, "adagietto": 68, "andante": 80,
    "maestoso": 84, "andantino": 88, "moderato": 104, "allegretto": 112, "marcia": 116, "minuetto": 120,
    "menuetto": 120, "animato": 126, "allegro": 132, "valse": 150, "vivace": 156, "vivo": 156, "presto": 176,
    "vivacissimo": 176, "prestissimo": 200,
    "langsam": 56, "ruhig": 72, "massig": 96, "bewegt": 116, "lebhaft": 140, "schnell": 144, "rasch": 144,
    "lent": 52, "modere": 96, "anime": 126, "vif": 152, "vite": 152,
    "slow": 60, "slowly": 60, "moderate": 104, "moderately": 104, "lively": 140, "fast": 144, "quickly": 144,
}  # fmt: skip
_VELOCITIES = {
    "pppp": 12, "ppp": 20, "pp": 33, "p": 49, "mp": 64, "mf": 80, "f": 96, "ff": 112, "fff": 122, "ffff": 127,
}  # fmt: skip
_SFORZANDO = 24
_NOTE_SIGNS = {"\u2669": 1.0, "\u266a": 0.5, "\U0001d15f": 1.0, "\U0001d15e": 2.0, "\U0001d160": 0.5}
_NOTE_SIGNS |= {
    "\ueca5": 1.0,
    "\ueca3": 2.0,
    "\ueca7": 0.5,
    "\ue1d5": 1.0,
    "\ue1d3": 2.0,
    "\ue1d7": 0.5,
}  # SMuFL
_NOTE_SIGNS |= {"q": 1.0, "h": 2.0, "e": 0.5}  # as the music fonts of Finale and Sibelius spell them

_METRONOME = re.compile(
    rf"(?<![^\W\d])([{''.join(_NOTE_SIGNS)}]) ?([.\uecb7\ue1e7]?) ?= ?(?:ca?\.? ?)?([0-9]+)"
)
_BEATS_A_MINUTE = re.compile(r"([0-9]+) ?bpm", re.IGNORECASE)
_TEMPO_WORD = re.compile(rf"\b({'|'.join(_TEMPOS)})\b")
_SUDDEN = re.compile(r"(?:s+|r)?(f+)z?(p*)")
_PHRASES = (
    (r"\b(tempo (i|1|1o|primo)|primo tempo|1 ?er mouv\w*|erstes zeitmass)\b", Sign.FIRST_TEMPO, 0),
    (r"\b(a tempo|in tempo|au mouv\w*|en mesure|im tempo)\b", Sign.A_TEMPO, 0),
    (r"\b(rit|ritard\w*|riten\w*|rall\w*|accel\w*|allarg\w*|string(endo)|cedez|retenu)\b", Sign.SLOWING, 0),
    (r"\bdoppio movimento\b", Sign.TEMPO_RATIO, 2.0),
    (r"\b(meno (mosso|allegro)|piu (lento|adagio)|plus lent|langsamer|slower)\b", Sign.TEMPO_RATIO, 0.85),
    (r"\b(piu (mosso|allegro|presto|vivo|animato)|plus vite|schneller|faster)\b", Sign.TEMPO_RATIO, 1.15),
    (r"\bcresc", Sign.SWELL_WORD, 1),
    (r"\b(dim\b|dimin|decresc|smorz|morendo)", Sign.SWELL_WORD, -1),
    (r"\buna corda\b", Sign.SOFT_PEDAL, 1),
    (r"\b(tre|tutte le) corde\b", Sign.SOFT_PEDAL, 0),
    (r"^ped$", Sign.PEDAL, 1),
    (r"^\*$|\bsenza ped", Sign.PEDAL, 0),
)  # fmt: skip
_OVERRIDE_TEMPO_WORDS = (Sign.FIRST_TEMPO, Sign.TEMPO_RATIO, Sign.TEMPO)


def meaning(words: str) -> Meaning:
    """Tempo, dynamics and pedals. Empty for words that change nothing."""
    plain = folded(words)
    if found := dynamic(words.strip()):
        return found
    found = [(sign, value) for pattern, sign, value in _PHRASES if re.search(pattern, plain)]
    if match := _METRONOME.search(words):
        found.append((Sign.TEMPO, float(match[3]) * _NOTE_SIGNS[match[1]] * (1.5 if match[2] else 1)))
    elif match := _BEATS_A_MINUTE.search(words):
        found.append((Sign.TEMPO, float(match[1])))
    is_settled = jump(words) or any(sign in _OVERRIDE_TEMPO_WORDS for sign, _ in found)
    if not is_settled and (match := _TEMPO_WORD.search(plain)):
        found.append((Sign.TEMPO_WORD, _TEMPOS[match[1]]))
    return found


def dynamic(letters: str) -> Meaning:
    """A level such as mf, an accent such as sfz, or both, as in fp."""
    if level := _VELOCITIES.get(re.sub(r"([pf])\1{4,}", r"\1\1\1\1", letters)):
        return [(Sign.DYNAMIC, level)]
    if not (match := _SUDDEN.fullmatch(letters)):
        return []
    if after := _VELOCITIES.get(match[2]):
        return [(Sign.DYNAMIC, after), (Sign.SFORZANDO, _VELOCITIES["f"] - after)]
    return [(Sign.SFORZANDO, _SFORZANDO)]


def jump(words: str) -> Jump | None:
    plain = folded(words)
    is_to_segno = re.search(r"\b(d ?s|dal segno|dal \U0001d10b)\b", plain)
    if not (is_to_segno or re.search(r"\b(d ?c|da ?capo)\b", plain)):
        return None
    names_fine, names_coda = "fine" in plain, "coda" in plain
    return Jump(
        segno="" if is_to_segno else None,
        takes_repeats=bool(re.search(r"\b(con|with|mit|avec) (le )?(r[ei]p|wiederh)", plain)),
        heeds_fine=names_fine or not names_coda,
        heeds_coda=names_coda or not names_fine,
    )


def is_fine(words: str) -> bool:
    return folded(words) in ("fine", "fin", "il fine")


def is_to_coda(words: str) -> bool:
    return bool(re.match(r"(to|al|alla|zur|a la) (coda\b|[\U0001d10c\ue048])", folded(words)))


def is_coda(words: str) -> bool:
    return folded(words).strip("\U0001d10c\ue048 ") == "coda"


def stated_passes(words: str) -> int | None:
    """The count in "3x" or "play 4 times"."""
    match = re.fullmatch(r"(?:play |repeat )?(?:([0-9]+) ?(?:x|\xd7|times)|[x\xd7] ?([0-9]+))", folded(words))
    return int(match[1] or match[2]) if match else None
