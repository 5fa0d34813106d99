package sim

// A phase is a named part of a cycle. They are in the order in which they come.
type phase uint8

const (
	phaseSnapshot phase = iota
	phaseAggregation
	phaseConsolidation
	phaseRepresentativeSnapshot
	phaseRepresentativeAggregation
	phaseRepresentativeConsolidation
	phaseDistribution
	phasePublish

	phaseRead
	phaseCollect
	phaseMerge
	phaseDistribute
	phaseWrite

	phaseRecount // after the cycle has converged
	phases
)

func (p phase) String() string {
	return [phases]string{
		"snapshot", "aggregation", "consolidation",
		"representative-snapshot", "representative-aggregation", "representative-consolidation",
		"distribution", "publish",
		"read", "collect", "merge", "distribute", "write",
		"recount",
	}[p]
}
