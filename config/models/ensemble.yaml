version: 1
description: The regression published by Yajima, Horiuchi, Nishida and Ichikawa, fitted on human duets
steps-a-beat: 1
gamma: [0.76, -0.05, -0.22, -0.21]
omega: [-0.45, -0.06, 0.08, 0.06]
