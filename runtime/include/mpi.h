// MPI for one process. An MPI that is installed among the system's headers comes first, except in CIVL-C.
#pragma clang system_header
#if !defined(SYMRS_H) && __has_include_next(<mpi.h>)
#include_next <mpi.h>
#elif defined(__SYMRS_BITCODE) || defined(SYMRS_H)
#include <symrs/mpi.h>
#else
#error "this <mpi.h> is a model that only symrs can run; to build natively, give the folder of a real one with -I"
#endif
