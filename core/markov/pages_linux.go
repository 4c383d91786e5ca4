package markov

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks the kernel to back a fresh, large vector with huge
// pages. Faulting in small ones takes a fifth of a large chain's time.
func preferHugePages(vector []float64) {
	if len(vector) < 1<<19 {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&vector[0])), 8*len(vector))
	toPage := -uintptr(unsafe.Pointer(&bytes[0])) % uintptr(os.Getpagesize())
	_ = unix.Madvise(bytes[toPage:], unix.MADV_HUGEPAGE) // mere advice
}
