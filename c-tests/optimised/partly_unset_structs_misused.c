// expect: violated uninitialized
// clang: -O2
#define USES_THE_UNSET
#include "partly_unset_structs.c"
