package traffic

import (
	"context"
	"errors"

	"github.com/nodesim/nodesim/internal/rng"
	"github.com/nodesim/nodesim/scenarios"
)

var errNoReader = errors.New("traffic files cannot be read yet")

type fileSource struct {
	source
	flows catalog
	notes []string
}

func newFileSource(context.Context, *scenarios.Point, rng.Stream) (*fileSource, error) {
	return nil, errNoReader
}

func newFileFeed(context.Context, *scenarios.Point, rng.Stream, func(float64)) (feed, error) {
	return nil, errNoReader
}

func fileMemory(*scenarios.Point) (flows, bytes int64) { return 0, 0 }

// Check opens each of the point's traffic files and recognises its format.
func Check(p *scenarios.Point) error {
	if isFile(p) {
		return errNoReader
	}
	return nil
}
