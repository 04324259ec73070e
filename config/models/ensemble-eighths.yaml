version: 1
description: The published variant that decides every half beat
steps-a-beat: 2
gamma: [0.50, 0, -0.25, 0, -0.04, 0, 0, -0.04]
omega: [-0.56, 0, -0.02, 0, -0.03, 0, 0, 0.13]
