package sim

import (
	"github.com/nodesim/nodesim/results"
	"github.com/nodesim/nodesim/scenarios"
	"github.com/nodesim/nodesim/swishsim"
)

// Bytes of switch memory for each entry.
const (
	nodeBytes       = 36 // the five tables; Sum shares Snapshot's IDs
	controlledBytes = 32 // without Sum; the list arrives where G-TopK would be
	recountBytes    = 12 // the hits, and the recounted table
)

// memory returns what the most loaded member needs. A member is in one round at
// a time, so its rounds share the exchange's state.
func memory(p *scenarios.Point, system *scenarios.System) results.Memory {
	perEntry, f := int64(nodeBytes), framingOf(system)
	exchange := swishsim.Config{Sends: true, Receives: true, Cells: f.frames, Scheme: f.scheme}
	if system.Kind == kindController {
		perEntry, exchange.Peers = controlledBytes, 1
	} else {
		// A representative has both its cluster and the other representatives.
		clusters := clustersOf(p, system)
		for _, cluster := range clusters {
			exchange.Peers = max(exchange.Peers, len(cluster)-1+len(clusters)-1)
		}
	}
	if system.Recount {
		perEntry += recountBytes
		if len(system.Clusters) > 0 { // the root answers every member
			exchange.Peers = len(p.Members) - 1
		}
	}
	return results.Memory{Tables: perEntry * int64(system.Tables.Vectors*system.Tables.Cells), Sync: exchange.StateBytes()}
}
