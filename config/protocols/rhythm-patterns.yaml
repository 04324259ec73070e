version: 1
description: Experiment 2 of Yajima et al. Four solo rhythms, each rated against one note a beat
seed: 1

# The first is the reference, played before each of the others.
scores: [hanon-5, hanon-5-rests, hanon-5-long-notes, hanon-5-eighths, hanon-5-syncopation]
models: [ensemble]
follow: off
expression: off
tempo: 116
count-in: 8
one-key: on

practice: 1
order: balanced
compare: scores

instructions: >
  You will play each pair first with one note a beat, then in another rhythm. Tap any one key
  in the written rhythm: each tap sounds your next note. Tones count you in; start on the
  beat after the last.

conditions:
  free:
    free: yes
    instruction: Change the tempo whenever and however you like.

questions:
  - kind: rating
    ask: How well did the accompaniment follow you in the second piece, compared with the first?
    choices: [much worse, worse, slightly worse, the same, slightly better, better, much better]
  - kind: comment
    ask: Any comment?
