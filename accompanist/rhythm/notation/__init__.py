"""The choices of a copyist: keys, spelling, clefs, voices, note values, ties, tuplets and beams."""
