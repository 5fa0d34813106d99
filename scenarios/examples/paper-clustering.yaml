# What recall is lost when the paper's 100 members form 4, 10 or 20 clusters?
#
# Accuracy does not depend on the network, so the tables are merged directly.
name: paper-clustering
repetitions: 5
top_k: 128
network: none
topology: {kind: leaf-spine, leaves: 100, spines: 4}
traffic: {kind: zipf, packets: 100M, flows: 10M, split: paper}
tables: {vectors: 2}
systems:
  flat: {kind: node}
  clusters-4: {kind: node, clusters: 4, partition: order}
  clusters-10: {kind: node, clusters: 10, partition: order}
  clusters-20: {kind: node, clusters: 20, partition: order}
sweep:
  traffic.alpha: [0.6, 0.8, 1.0]
  tables.cells: [512, 1024, 2048, 4096]
