//go:build !linux

package des

func useHugePages([]byte) {}
