package bulk

import "syscall"

// adviseHuge may fail, as on a kernel without huge pages, which costs only time.
func adviseHuge(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
