# What do tree consolidation and block acknowledgements gain over the paper's NODE?
#
# A quick comparison on 32 members. beyond-paper-tree, beyond-paper-block and
# beyond-paper-recount measure each option alone.
name: beyond-paper
repetitions: 3
topology: {kind: leaf-spine, leaves: 32, spines: 4}
traffic: {alpha: 0.8, packets: 4M, flows: 400k}
tables: {vectors: 2, cells: 1024}
systems:
  node: {kind: node}
  tree: {kind: node, consolidate: tree}
  block: {kind: node, sync: {ack: block}}
  both: {kind: node, consolidate: tree, sync: {ack: block}}
sweep:
  topology.link.loss: [0, 1%]
