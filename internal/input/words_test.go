package input

import (
	"strings"
	"testing"
)

func TestNearest(t *testing.T) {
	valid := []string{"bandwidth", "latency", "loss", "loss_burst", "queue", "repetitions"}
	for word, want := range map[string]string{
		"bandwdth": "bandwidth", "LATENCY": "latency", "lsos": "loss", "lossburst": "loss_burst",
		"rep": "repetitions", "queue_size": "queue", strings.Repeat("queue", 1000): "queue",
	} {
		if got := Nearest(word, valid); got != want {
			t.Errorf("Nearest(%.20q) = %q, want %q", word, got, want)
		}
	}
}

func TestPrintableAndQuote(t *testing.T) {
	if got, want := Printable("Zürich \"1\"\x1b[2J\n\u202e\xff"), `Zürich "1"\x1b[2J\n\u202e\xff`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := Quote(strings.Repeat("é", 65)), `"`+strings.Repeat("é", 64)+`…"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
