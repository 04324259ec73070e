version: 1
description: The published model against the accompanist's default, blind, in the five tempo conditions
seed: 1

based-on: tempo-conditions
models:
  ensemble: {follow: off}
  default: {follow: close}
