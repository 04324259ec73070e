version: 1
description: Corrects the phase and the period from the last beat's asynchrony alone
steps-a-beat: 1
gamma: [0.7, -0.5]
omega: []
