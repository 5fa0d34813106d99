# What happens to the answer when a link, a member and the controller fail?
#
# A dead member stalls NODE until the membership is repaired. A dead controller
# stalls only the systems that have one.
name: failures
mode: continuous
duration: 50ms
top_k: 32
topology: {kind: fat-tree, k: 4, reroute: 1ms}
traffic: {alpha: 1.0, flows: 100k, rate: 2M}
tables: {vectors: 2, cells: 256, reset: cycle}
sync: {period: 500us, recovery: 5ms}
systems:
  node: {kind: node}
  clustered: {kind: node, partition: groups}
  no-recovery: {kind: node, sync: {recovery: never}}
  controller: {kind: controller, profile: export}
events:
  - {at: 5ms, link_down: [edge0, agg0]}
  - {at: 10ms, link_up: [edge0, agg0]}
  - {at: 15ms, switch_fail: edge2}
  - {at: 30ms, switch_rejoin: edge2}
  - {at: 42ms, controller_fail: true}
