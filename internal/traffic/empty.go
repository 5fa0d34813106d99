package traffic

// Empty reports whether a Stream's truth has counted nothing.
func (t *Truth) Empty() bool { return !t.sealed && len(t.touched) == 0 }
