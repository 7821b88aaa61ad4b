// As much of KLEE's interface as the benchmarks use, so that its own headers need not be installed.
#pragma once
#include <stdlib.h>

void klee_make_symbolic(void *place, size_t size, const char *name);

#define klee_assert(condition) ((condition) ? (void)0 : abort())
