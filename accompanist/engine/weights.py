"""Each clue's weight on the arrival of the next solo chord, and on the slope and offset before it.

Written by tools/fit_anticipation.py from the corpora credited in docs/following.md.
"""

PLAIN = (
    (0.028, 0.129, 0.0),  # pulse
    (0.372, 0.0, 0.0),  # quick tempo
    (0.326, 0.618, 0.0),  # recent tempo
    (0.712, 0.596, 0.0),  # lasting tempo
    (0.007, 0.0, 0.0),  # last lateness
    (0.03, 0.0, 0.0),  # lateness before
    (0.135, 0.0, 0.071),  # unevenness
    (-0.027, 0.0, 0.0),  # lag
    (0.246, 0.0, 0.0),  # same place in the bar
    (0.38, 0.0, 0.0),  # same rhythm
    (0.556, 0.0, 0.0),  # same notes
    (0.253, 0.0, 0.0),  # bar line
    (0.046, 0.0, 0.0),  # beat
    (-0.066, 0.0, 0.0),  # rest
    (0.265, 0.0, 0.0),  # longer next
    (0.073, 0.0, 0.0),  # longer before
    (0.461, 0.0, 0.0),  # leap
    (0.044, 0.0, 0.0),  # fuller chord
    (0.384, 0.0, 0.0),  # ending
    (0.0, 0.0, 0.0),  # rehearsed quick
    (0.0, 0.0, 0.0),  # rehearsed recent
    (0.0, 0.0, 0.0),  # rehearsed lasting
    (0.0, 0.0, 0.0),  # last lateness on rehearsed
)

REHEARSED = (
    (0.012, -0.039, 0.0),  # pulse
    (0.13, 0.0, 0.0),  # quick tempo
    (0.051, 0.214, 0.0),  # recent tempo
    (0.194, -0.35, 0.0),  # lasting tempo
    (0.02, 0.0, 0.0),  # last lateness
    (0.013, 0.0, 0.0),  # lateness before
    (0.276, 0.0, 0.902),  # unevenness
    (-0.216, 0.0, 0.0),  # lag
    (0.134, 0.0, 0.0),  # same place in the bar
    (0.051, 0.0, 0.0),  # same rhythm
    (0.169, 0.0, 0.0),  # same notes
    (-0.037, 0.0, 0.0),  # bar line
    (-0.033, 0.0, 0.0),  # beat
    (0.152, 0.0, 0.0),  # rest
    (0.109, 0.0, 0.0),  # longer next
    (0.033, 0.0, 0.0),  # longer before
    (0.122, 0.0, 0.0),  # leap
    (0.174, 0.0, 0.0),  # fuller chord
    (0.147, 0.0, 0.0),  # ending
    (0.305, 0.0, 0.0),  # rehearsed quick
    (-0.246, 0.959, 0.0),  # rehearsed recent
    (0.727, 0.0, 0.0),  # rehearsed lasting
    (-0.095, 0.0, 0.0),  # last lateness on rehearsed
)
