# Is NODE as accurate as a controller that merges the same local tables exactly?
#
# Accuracy does not depend on the network, so the tables are merged directly.
name: paper-controller
repetitions: 5
top_k: 128
network: none
topology: {kind: leaf-spine, spines: 4}
traffic: {kind: zipf, packets: 100M, flows: 10M, split: paper}
tables: {vectors: 2}
systems:
  node: {kind: node}
  controller: {kind: controller}
sweep:
  traffic.alpha: [0.6, 0.8, 1.0]
  topology.leaves: [10, 100]
  tables.cells: [512, 1024, 2048, 4096]
