version: 1
description: Experiment 1 of Yajima et al. Two tempo models, played blind in five tempo conditions
seed: 1

scores: [hanon-5]
models: [ensemble, last-beat]
follow: off
expression: off
tempo: 116
count-in: 8
one-key: on

practice: 1
repeats: 1
order: balanced
compare: models

instructions: >
  You will play duets with a computer. Tap any one key with one finger: each tap sounds
  your next written note. Tones count you in; start on the beat after the last.
  Listen to how the accompaniment follows you.

conditions:
  steady:
    instruction: Keep to the tempo of the count-in throughout.
  gradually-faster:
    from-tempo: 116
    to-tempo: 132
    over-bars: 1
    instruction: >
      From a bar line, speed up over one bar to about 132. Stay there a few bars, then return
      to the first tempo. Once it is steady, do it again, as often as you like. Judge only the speeding up.
  gradually-slower:
    from-tempo: 132
    to-tempo: 116
    over-bars: 1
    instruction: >
      First move up to about 132. From a bar line, slow down over one bar to about 116. Stay there a few bars,
      then return to 132. Once it is steady, do it again, as often as you like. Judge only the slowing down.
  suddenly-faster:
    from-tempo: 116
    to-tempo: 132
    instruction: >
      At a bar line, change at once to about 132. Stay there a few bars, then return
      to the first tempo. Once it is steady, do it again, as often as you like. Judge only the speeding up.
  suddenly-slower:
    from-tempo: 132
    to-tempo: 116
    instruction: >
      First move up to about 132. At a bar line, change at once to about 116. Stay there a few bars,
      then return to 132. Once it is steady, do it again, as often as you like. Judge only the slowing down.

questions:
  - kind: preference
    ask: Which accompaniment was better?
  - kind: comment
    ask: Any comment?
