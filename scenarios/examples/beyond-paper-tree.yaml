# At the paper's largest point, does merging along a tree give the same table for half the entries?
#
# Takes minutes: every entry of 100 members crosses the fabric.
name: beyond-paper-tree
repetitions: 3
top_k: 128
topology: {kind: leaf-spine, leaves: 100, spines: 4}
traffic: {kind: zipf, alpha: 0.6, packets: 100M, flows: 10M, split: paper}
tables: {vectors: 2, cells: 4096}
sync: {ack: table}
systems:
  node: {kind: node}
  tree: {kind: node, consolidate: tree}
