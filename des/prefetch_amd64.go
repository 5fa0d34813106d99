package des

import "unsafe"

// prefetch asks the processor to load so many bytes into its cache, and does not
// wait for them.
//
//go:noescape
func prefetch(p unsafe.Pointer, bytes uintptr)
