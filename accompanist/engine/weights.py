"""Each clue's weight on the next solo chord's arrival, and on the near and far tempo.

Written by tools/fit_anticipation.py from the corpora credited in docs/following.md.
"""

PLAIN = (
    (0.062, -0.033, -0.238),  # pulse
    (0.503, 0.0, 0.0),  # quick tempo
    (0.175, 0.893, 0.035),  # recent tempo
    (0.631, 0.664, 0.356),  # lasting tempo
    (0.086, -0.024, 0.598),  # usual tempo
    (-0.011, 0.0, 0.0),  # last lateness
    (0.026, 0.0, 0.0),  # lateness before
    (0.117, -0.105, 0.261),  # unevenness
    (0.199, 0.0, 0.0),  # same place in the bar
    (0.418, 0.0, 0.0),  # same rhythm
    (0.557, 0.0, 0.0),  # same notes
    (0.266, 0.0, 0.0),  # bar line
    (0.054, 0.0, 0.0),  # beat
    (-0.035, 0.0, 0.0),  # rest
    (0.28, 0.0, 0.0),  # longer next
    (0.076, 0.0, 0.0),  # longer before
    (0.506, 0.0, 0.0),  # leap
    (0.048, 0.0, 0.0),  # fuller chord
    (0.586, 0.0, 0.0),  # ending
    (0.0, 0.0, 0.0),  # rehearsed quick
    (0.0, 0.0, 0.0),  # rehearsed recent
    (0.0, 0.0, 0.0),  # rehearsed lasting
    (0.0, 0.0, 0.0),  # last lateness on rehearsed
)

REHEARSED = (
    (0.019, -0.084, 0.022),  # pulse
    (0.176, 0.0, 0.0),  # quick tempo
    (-0.023, 0.285, 0.004),  # recent tempo
    (0.307, -0.047, -0.009),  # lasting tempo
    (-0.079, -0.109, -0.015),  # usual tempo
    (0.014, 0.0, 0.0),  # last lateness
    (0.015, 0.0, 0.0),  # lateness before
    (0.211, 0.227, 0.002),  # unevenness
    (0.115, 0.0, 0.0),  # same place in the bar
    (0.044, 0.0, 0.0),  # same rhythm
    (0.188, 0.0, 0.0),  # same notes
    (-0.045, 0.0, 0.0),  # bar line
    (-0.037, 0.0, 0.0),  # beat
    (0.059, 0.0, 0.0),  # rest
    (0.118, 0.0, 0.0),  # longer next
    (0.021, 0.0, 0.0),  # longer before
    (0.169, 0.0, 0.0),  # leap
    (0.182, 0.0, 0.0),  # fuller chord
    (0.2, 0.0, 0.0),  # ending
    (0.318, 0.0, 0.0),  # rehearsed quick
    (-0.25, 0.928, 0.001),  # rehearsed recent
    (0.722, 0.0, 0.0),  # rehearsed lasting
    (-0.068, 0.0, 0.0),  # last lateness on rehearsed
)
