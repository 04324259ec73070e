version: 1
solo: [Flute, 2]
accompaniment: piano.mid
tempo: 92,5
transpose: -2
wait: [17:3, B]
lead: 1-4
model: ensemble
follow: off
latency: 80
rehearsal: [takes/monday]
balance: 0.7
expression: no
inner-clock: off
from: 5
to: B
loop: yes
count-in: 4
introduction: cue
one-key: on
out: tonight
takes: all-takes
rhythm-model: mine.json
api: jack
midi-in: Keystation
midi-out: Synth
virtual: on
thru: on
channels: 1-2, 5
channel-map: {1: 4}
remote:
  pause: soft pedal
  back: [note A0, cc 20 channel 2]
midi-clock: Drums
sound: off
soundfont: builtin
again: on
