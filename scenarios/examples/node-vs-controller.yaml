# From 4 to 100 switches, where does NODE's lead over each kind of controller end?
#
# NODE sends 2n(n-1) tables a cycle and a controller 2n, but a real controller
# pays for its driver and its merge. `ideal` pays for neither.
name: node-vs-controller
topology: {kind: leaf-spine, spines: 4}
traffic: {alpha: 1.0, packets: 2M, flows: 200k}
tables: {vectors: 2, cells: 1024}
sync: {ack: table}
systems:
  node: {kind: node}
  driver: {kind: controller, profile: driver}
  export: {kind: controller, profile: export}
  ideal: {kind: controller, profile: ideal}
sweep:
  topology.leaves: [4, 8, 16, 32, 64, 100]
