# What is the shortest burst that each system reports while it is still going on?
#
# The burst enters at all eight members, and each cycle counts a fresh window.
# A cycle starts every 100 us, or as soon after as the last one has ended.
name: burst-detection
mode: continuous
duration: 120ms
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
  traffic.bursts.0.length: [30us, 100us, 300us, 1ms, 3ms, 10ms, 30ms, 80ms]
