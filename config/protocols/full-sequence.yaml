version: 1
description: The whole study of Yajima et al. Experiment 1, experiment 2, and experiment 1 again
seed: 1

parts:
  - based-on: tempo-conditions
  - based-on: rhythm-patterns
    practice: 0
  - based-on: tempo-conditions
    name: tempo-conditions-again
    practice: 0
