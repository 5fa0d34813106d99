package des

import "syscall"

// useHugePages asks for memory to be mapped in large pages. A wide-area network
// has hundreds of megabytes in flight, and would spend a fifth of its time on page
// faults. It is only advice, so a refusal does not matter.
func useHugePages(memory []byte) {
	if len(memory) >= 2<<20 {
		_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE)
	}
}
