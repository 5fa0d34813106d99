# What is the shortest burst that each system reports while it is still going on?
#
# The burst enters at all eight members, and each cycle counts a fresh window.
# Cycles start every 100 us; a slower system starts at the next such moment.
name: burst-detection
mode: continuous
duration: 62ms
top_k: 16
topology: {kind: fat-tree, k: 4}
traffic:
  alpha: 1.0
  flows: 100k
  rate: 2M
  bursts:
    - {name: burst, start: 20ms, rate: 2M, members: all}
tables: {vectors: 2, cells: 64, reset: cycle}
sync: {period: 100us}
systems:
  node: {kind: node}
  driver: {kind: controller, profile: driver}
  export: {kind: controller, profile: export}
  ideal: {kind: controller, profile: ideal}
sweep:
  traffic.bursts.0.length: [50us, 200us, 500us, 2ms, 20ms, 40ms]
