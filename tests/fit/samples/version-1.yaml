version: 1
description: 'Fitted: R 0.57, error 21.3 ms, on 785 steps'
steps-a-beat: 1
gamma: [0.4467, -0.2241, 0.0, -0.1043]
omega: [-0.2689, 0.0, 0.1022, 0.1135]
