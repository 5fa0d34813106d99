package sim

import (
	"runtime"
	"testing"
)

// BenchmarkCycle times whole cycles on the cores that -cpu gives, without the traffic before them.
func BenchmarkCycle(b *testing.B) {
	const base = "topology: {kind: leaf-spine, leaves: 32, spines: 4}\ntraffic: {alpha: 0.6, packets: 4M, flows: 1M}\nsystems: {node: {kind: node}}"
	for _, c := range []struct {
		name string
		sets []string
	}{
		{"paper", []string{"topology.leaves=100", "sync.ack=table"}},
		{"rack", []string{"topology.link.loss=0.1%"}},
		{"wan", []string{"topology.link.loss=0.1%", "topology.link.latency=50ms"}},
		{"packets", []string{"mode=continuous", "duration=10ms", "sync.period=1s", "topology.leaves=100"}},
		{"continuous", []string{"mode=continuous", "duration=20ms", "sync.period=5ms", "tables.cells=128"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			job := jobFor(b, point(b, base, c.sets...), 0)
			job.Workers = runtime.GOMAXPROCS(0)
			b.ReportAllocs()
			var frames int64
			for b.Loop() {
				frames += mustRun(b, job).LinkFrames
			}
			b.ReportMetric(float64(frames)/b.Elapsed().Seconds(), "frames/s")
		})
	}
}
