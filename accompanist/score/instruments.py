"""General MIDI's instruments."""

from accompanist.score.names import folded

# Eight programs to a family.
_FAMILIES = (
    "Piano, Bright Piano, Stage Piano, Honky-tonk, Electric Piano, Electric Piano 2, Harpsichord, Clavinet",
    "Celesta, Glockenspiel, Music Box, Vibraphone, Marimba, Xylophone, Tubular Bells, Dulcimer",
    "Drawbar Organ, Percussive Organ, Rock Organ, Organ, Reed Organ, Accordion, Harmonica, Bandoneon",
    "Guitar, Steel Guitar, Jazz Guitar, Electric Guitar, Muted Guitar, Overdrive, Distortion, Harmonics",
    "Acoustic Bass, Finger Bass, Pick Bass, Fretless Bass, Slap Bass, Slap Bass 2, Synth Bass, Synth Bass 2",
    "Violin, Viola, Cello, Contrabass, Tremolo Strings, Pizzicato Strings, Harp, Timpani",
    "Strings, Slow Strings, Synth Strings, Synth Strings 2, Choir, Voice, Synth Voice, Orchestra Hit",
    "Trumpet, Trombone, Tuba, Muted Trumpet, Horn, Brass, Synth Brass, Synth Brass 2",
    "Soprano Sax, Alto Sax, Tenor Sax, Baritone Sax, Oboe, English Horn, Bassoon, Clarinet",
    "Piccolo, Flute, Recorder, Pan Flute, Bottle, Shakuhachi, Whistle, Ocarina",
    "Square Lead, Saw Lead, Calliope, Chiff Lead, Charang, Voice Lead, Fifths Lead, Bass and Lead",
    "New Age Pad, Warm Pad, Polysynth, Choir Pad, Bowed Pad, Metallic Pad, Halo Pad, Sweep Pad",
    "Rain, Soundtrack, Crystal, Atmosphere, Brightness, Goblins, Echoes, Sci-fi",
    "Sitar, Banjo, Shamisen, Koto, Kalimba, Bagpipe, Fiddle, Shanai",
    "Tinkle Bell, Agogo, Steel Drums, Woodblock, Taiko, Melodic Tom, Synth Drum, Reverse Cymbal",
    "Fret Noise, Breath Noise, Seashore, Bird, Telephone, Helicopter, Applause, Gunshot",
)
NAMES = tuple(name for family in _FAMILIES for name in family.split(", "))


def program_named(part_name: str) -> int | None:
    """The program whose name a part bears, as in "Violin II"; the longest name wins."""
    words = f" {folded(part_name)} "
    fitting = [program for program, name in enumerate(NAMES) if f" {folded(name)} " in words]
    return max(fitting, key=lambda program: len(NAMES[program]), default=None)
