version: 1
description: Keeps the score's tempo, whatever the soloist does
steps-a-beat: 1
gamma: []
omega: []
