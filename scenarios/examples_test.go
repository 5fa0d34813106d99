package scenarios

import (
	"strings"
	"testing"
)

func TestExamples(t *testing.T) {
	for _, e := range Examples() {
		s, err := Load(e.Name)
		if err != nil {
			t.Error(err)
			continue
		}
		checkResolved(t, s)
		if s.Name != e.Name || len(s.Notes) > 0 || !strings.HasPrefix(e.Text, "# "+e.Summary+"\n") || !strings.HasSuffix(e.Summary, "?") {
			t.Errorf("%s is named %q, asks %q and has the notes %q", e.Name, s.Name, e.Summary, s.Notes)
		}
	}
}

func TestWANClustersAreContinents(t *testing.T) {
	p := must(Load("clustering-wan")).Points[0]
	equal(t, len(p.Systems[1].Clusters), 4)
	for _, cluster := range p.Systems[1].Clusters {
		for _, city := range cluster {
			equal(t, city/6, cluster[0]/6)
		}
	}
}
