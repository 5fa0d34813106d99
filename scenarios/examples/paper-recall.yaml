# How does recall depend on table size, skew and the number of members, in the paper's setting?
#
# Accuracy does not depend on the network, so the tables are merged directly.
name: paper-recall
repetitions: 5
top_k: 128
network: none
topology: {kind: leaf-spine, spines: 4}
traffic: {kind: zipf, packets: 100M, flows: 10M, split: paper}
tables: {vectors: 2}
systems:
  node: {kind: node}
sweep:
  traffic.alpha: [0.6, 0.8, 1.0]
  topology.leaves: [1, 10, 100]
  tables.cells: [512, 1024, 2048, 4096]
