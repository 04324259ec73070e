version: 1
description: Corrects the phase by 0.39 and the period by 0.15 of the last beat's asynchrony; fitted on duets
steps-a-beat: 1
# A phase correction lengthens one beat only, so it is taken back at the next: hence the second weight.
gamma: [0.54, -0.39]
omega: []
