# From 4 to 100 switches, where does NODE's lead over each kind of controller end?
#
# NODE sends 2n(n-1) tables a cycle and a controller 2n, but a real controller
# pays for its driver and its merge. `ideal` pays for neither. `node` acknowledges
# every entry, as the controllers do; `node-table` only whole tables.
name: node-vs-controller
top_k: 64
topology: {kind: leaf-spine, spines: 4}
traffic: {alpha: 1.0, packets: 2M, flows: 200k}
tables: {vectors: 2, cells: 512}
systems:
  node: {kind: node}
  node-table: {kind: node, sync: {ack: table}}
  driver: {kind: controller, profile: driver}
  export: {kind: controller, profile: export}
  ideal: {kind: controller, profile: ideal}
sweep:
  topology.leaves: [4, 8, 16, 32, 64, 100]
