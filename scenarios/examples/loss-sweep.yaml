# What does loss, from 0 to 10%, do to each way of acknowledging, and to a controller?
#
# Loss changes the time and the traffic, never the table. The tables are small
# because under loss the cost of `ack: table` grows with the square of their size.
name: loss-sweep
repetitions: 5
top_k: 32
topology: {kind: fat-tree, k: 4}
traffic: {alpha: 1.0, packets: 1M, flows: 100k}
tables: {vectors: 2, cells: 128}
systems:
  ack-cell: {kind: node, sync: {ack: cell}}
  ack-table: {kind: node, sync: {ack: table}}
  controller: {kind: controller, profile: driver}
sweep:
  topology.link.loss: [0, 0.01%, 0.1%, 1%, 3%, 10%]
