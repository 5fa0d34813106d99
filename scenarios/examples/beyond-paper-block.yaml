# How do acknowledgements of 32 cells at a time compare with one for each cell, as loss grows?
name: beyond-paper-block
repetitions: 5
topology: {kind: fat-tree, k: 4}
traffic: {alpha: 1.0, packets: 2M, flows: 200k}
tables: {vectors: 2, cells: 4096}
systems:
  cell: {kind: node, sync: {ack: cell}}
  block: {kind: node, sync: {ack: block}}
sweep:
  topology.link.loss: [0, 0.1%, 1%, 5%]
