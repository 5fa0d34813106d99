package fabric

import "github.com/nodesim/nodesim/internal/rng"

// losses decides which frames a link loses, by Gilbert and Elliott's chain: it
// loses every frame in its bad state and none in its good one. Independent loss
// is the case in which the state does not matter.
type losses struct {
	random rng.Stream
	onset  float64 // the chance of a loss after a delivery
	repeat float64 // and after a loss
}

// start sets the mean loss and the mean length of a run of losses, 0 for
// independent ones. It returns how many frames pass before the first.
func (l *losses) start(loss, burst float64) int64 {
	l.onset, l.repeat = loss, loss
	if burst > 0 && loss > 0 && loss < 1 {
		// Runs too short for this much loss are lengthened, to keep the mean loss.
		l.onset = min(loss/(1-loss)/burst, 1)
		l.repeat = 1 - l.onset*(1-loss)/loss
	}
	return l.run(loss)
}

// afterLoss returns how many frames pass before the next loss.
func (l *losses) afterLoss() int64 { return l.run(l.repeat) }

func (l *losses) run(firstLost float64) int64 {
	if l.random.Float64() < firstLost {
		return 0
	}
	return 1 + l.random.Geometric(l.onset)
}
