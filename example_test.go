package nodesim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/nodesim/nodesim"
	"github.com/nodesim/nodesim/results"
	"github.com/nodesim/nodesim/scenarios"
)

// Loss costs NODE time and resends, but it never changes the table.
func ExampleRun() {
	scenario, err := scenarios.Parse("study.yaml", []byte(`
topology: {kind: ring, switches: 4}
traffic: {packets: 50k, flows: 5k}
tables: {cells: 256}
top_k: 16
repetitions: 3
systems: {node: {kind: node}}
sweep: {topology.link.loss: [0, 5%]}
`), ".")
	if err != nil {
		log.Fatal(err)
	}
	records, err := nodesim.Run(context.Background(), scenario, nodesim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range results.Summarize(records) {
		fmt.Printf("loss %v: %d runs, %.0f entries, resends: %v\n",
			s.Point["topology.link.loss"], s.Runs, s.Measures["entries"].Mean, s.Measures["resent"].Mean > 0)
	}
	fmt.Println("same table:", records[0].TableDigest == records[3].TableDigest)
	// Output:
	// loss 0: 3 runs, 12288 entries, resends: false
	// loss 0.05: 3 runs, 12288 entries, resends: true
	// same table: true
}
