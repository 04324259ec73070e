version: 1
description: The published model with and without its inner clock, blind, on the four solo rhythms
seed: 1

based-on: rhythm-patterns
scores: [hanon-5-rests, hanon-5-long-notes, hanon-5-eighths, hanon-5-syncopation]
models:
  inner-clock-on: {model: ensemble, inner-clock: on}
  inner-clock-off: {model: ensemble, inner-clock: off}
compare: models

instructions: >
  You will play each rhythm twice. Tap any one key in the written rhythm: each tap sounds your
  next note. Tones count you in; start on the beat after the last.

questions:
  - kind: preference
    ask: Which accompaniment was better?
  - kind: comment
    ask: Any comment?
