// The part of MPI that symrs models, for one process. Drivers should include <mpi.h>.
#ifndef SYMRS_MPI_H
#define SYMRS_MPI_H
#pragma clang system_header

#include <stddef.h>

// The number of processes and its limits, under the names that CIVL gives them. The model only reads them.
#ifdef __SYMRS_MPI_MODEL
extern int _mpi_nprocs, _mpi_nprocs_lo, _mpi_nprocs_hi;
#elif defined(symrs_input)
symrs_input int _mpi_nprocs, _mpi_nprocs_lo, _mpi_nprocs_hi;
#else
__attribute__((common, annotate("symrs.input"))) int _mpi_nprocs, _mpi_nprocs_lo, _mpi_nprocs_hi;
#endif

typedef int MPI_Comm, MPI_Datatype, MPI_Op, MPI_Info, MPI_Errhandler;
typedef long MPI_Aint;
typedef struct MPI_Status {
  int MPI_SOURCE, MPI_TAG, MPI_ERROR;
  long __bytes;
} MPI_Status;
// A message or a receive. Its members are the model's own.
typedef struct __symrs_mpi_request {
  int is_receive, is_done, tag;
  MPI_Comm communicator;
  MPI_Datatype type;
  void *buffer;
  long bytes;
  MPI_Status status;
  struct __symrs_mpi_request *next;
  void *contents;
} *MPI_Request;
typedef void MPI_User_function(void *, void *, int *, MPI_Datatype *);

#define MPI_VERSION 3
#define MPI_SUBVERSION 1
#define MPI_SUCCESS 0
#define MPI_UNDEFINED (-32766)
#define MPI_PROC_NULL (-2)
#define MPI_ANY_SOURCE (-3)
#define MPI_ANY_TAG (-1)
#define MPI_MAX_PROCESSOR_NAME 128
#define MPI_IN_PLACE ((void *)1)
#define MPI_STATUS_IGNORE ((MPI_Status *)0)
#define MPI_STATUSES_IGNORE ((MPI_Status *)0)
#define MPI_REQUEST_NULL ((MPI_Request)0)

enum { MPI_COMM_NULL, MPI_COMM_WORLD = 0x1000, MPI_COMM_SELF };
enum { MPI_THREAD_SINGLE, MPI_THREAD_FUNNELED, MPI_THREAD_SERIALIZED, MPI_THREAD_MULTIPLE };
enum {
  MPI_OP_NULL, MPI_MAX = 0x2000, MPI_MIN, MPI_SUM, MPI_PROD, MPI_LAND, MPI_LOR, MPI_LXOR, MPI_BAND, MPI_BOR, MPI_BXOR,
  MPI_MAXLOC, MPI_MINLOC, __SYMRS_MPI_USER_OP
};

// A datatype holds its size above a byte that tells it from others. Its class says which reductions it has.
enum { __SYMRS_MPI_INTEGER = 0x20, __SYMRS_MPI_REAL = 0x40, __SYMRS_MPI_COMPLEX = 0x60, __SYMRS_MPI_PAIR = 0x80,
       __SYMRS_MPI_DERIVED = 0xa0 };
#define __SYMRS_MPI_TYPE(type, class, number) ((int)sizeof(type) << 8 | __SYMRS_MPI_##class | (number))
#define __SYMRS_MPI_PAIR_OF(type, number) __SYMRS_MPI_TYPE(struct { type value; int index; }, PAIR, number)
enum {
  MPI_DATATYPE_NULL,
  MPI_BYTE = __SYMRS_MPI_TYPE(char, INTEGER, 0),
  MPI_CHAR = __SYMRS_MPI_TYPE(char, INTEGER, 1),
  MPI_SIGNED_CHAR = __SYMRS_MPI_TYPE(char, INTEGER, 2),
  MPI_UNSIGNED_CHAR = __SYMRS_MPI_TYPE(char, INTEGER, 3),
  MPI_C_BOOL = __SYMRS_MPI_TYPE(_Bool, INTEGER, 4),
  MPI_SHORT = __SYMRS_MPI_TYPE(short, INTEGER, 0),
  MPI_UNSIGNED_SHORT = __SYMRS_MPI_TYPE(short, INTEGER, 1),
  MPI_INT = __SYMRS_MPI_TYPE(int, INTEGER, 0),
  MPI_UNSIGNED = __SYMRS_MPI_TYPE(int, INTEGER, 1),
  MPI_LONG = __SYMRS_MPI_TYPE(long, INTEGER, 0),
  MPI_UNSIGNED_LONG = __SYMRS_MPI_TYPE(long, INTEGER, 1),
  MPI_LONG_LONG = __SYMRS_MPI_TYPE(long long, INTEGER, 2),
  MPI_UNSIGNED_LONG_LONG = __SYMRS_MPI_TYPE(long long, INTEGER, 3),
  MPI_LONG_LONG_INT = MPI_LONG_LONG, MPI_AINT = MPI_LONG,
  MPI_INT8_T = MPI_SIGNED_CHAR, MPI_INT16_T = MPI_SHORT, MPI_INT32_T = MPI_INT, MPI_INT64_T = MPI_LONG,
  MPI_UINT8_T = MPI_UNSIGNED_CHAR, MPI_UINT16_T = MPI_UNSIGNED_SHORT, MPI_UINT32_T = MPI_UNSIGNED,
  MPI_UINT64_T = MPI_UNSIGNED_LONG,
  MPI_FLOAT = __SYMRS_MPI_TYPE(float, REAL, 0),
  MPI_DOUBLE = __SYMRS_MPI_TYPE(double, REAL, 0),
  MPI_LONG_DOUBLE = __SYMRS_MPI_TYPE(long double, REAL, 0),
  MPI_REAL = MPI_FLOAT, MPI_DOUBLE_PRECISION = MPI_DOUBLE,
  MPI_C_FLOAT_COMPLEX = __SYMRS_MPI_TYPE(float _Complex, COMPLEX, 0),
  MPI_C_DOUBLE_COMPLEX = __SYMRS_MPI_TYPE(double _Complex, COMPLEX, 0),
  MPI_C_LONG_DOUBLE_COMPLEX = __SYMRS_MPI_TYPE(long double _Complex, COMPLEX, 0),
  MPI_C_COMPLEX = MPI_C_FLOAT_COMPLEX, MPI_COMPLEX = MPI_C_FLOAT_COMPLEX, MPI_DOUBLE_COMPLEX = MPI_C_DOUBLE_COMPLEX,
  MPI_SHORT_INT = __SYMRS_MPI_PAIR_OF(short, 0),
  MPI_2INT = __SYMRS_MPI_PAIR_OF(int, 1),
  MPI_LONG_INT = __SYMRS_MPI_PAIR_OF(long, 2),
  MPI_FLOAT_INT = __SYMRS_MPI_PAIR_OF(float, 3),
  MPI_DOUBLE_INT = __SYMRS_MPI_PAIR_OF(double, 4),
  MPI_LONG_DOUBLE_INT = __SYMRS_MPI_PAIR_OF(long double, 5)
};

// The names differ for the linker, since code that was compiled for another MPI has other constants.
#define __SYMRS_MPI(name, ...) int MPI_##name(__VA_ARGS__) __asm__("__symrs_MPI_" #name)
__SYMRS_MPI(Init, int *, char ***);
__SYMRS_MPI(Init_thread, int *, char ***, int, int *);
__SYMRS_MPI(Initialized, int *);
__SYMRS_MPI(Finalize, void);
__SYMRS_MPI(Finalized, int *);
__SYMRS_MPI(Abort, MPI_Comm, int);
__SYMRS_MPI(Get_processor_name, char *, int *);
double MPI_Wtime(void) __asm__("__symrs_MPI_Wtime");

__SYMRS_MPI(Comm_rank, MPI_Comm, int *);
__SYMRS_MPI(Comm_size, MPI_Comm, int *);
__SYMRS_MPI(Comm_dup, MPI_Comm, MPI_Comm *);
__SYMRS_MPI(Comm_split, MPI_Comm, int, int, MPI_Comm *);
__SYMRS_MPI(Comm_free, MPI_Comm *);
__SYMRS_MPI(Type_contiguous, int, MPI_Datatype, MPI_Datatype *);
__SYMRS_MPI(Type_commit, MPI_Datatype *);
__SYMRS_MPI(Type_free, MPI_Datatype *);
__SYMRS_MPI(Op_create, MPI_User_function *, int, MPI_Op *);
__SYMRS_MPI(Op_free, MPI_Op *);

__SYMRS_MPI(Barrier, MPI_Comm);
__SYMRS_MPI(Bcast, void *, int, MPI_Datatype, int, MPI_Comm);
__SYMRS_MPI(Reduce, const void *, void *, int, MPI_Datatype, MPI_Op, int, MPI_Comm);
__SYMRS_MPI(Allreduce, const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm);
__SYMRS_MPI(Reduce_scatter, const void *, void *, const int *, MPI_Datatype, MPI_Op, MPI_Comm);
__SYMRS_MPI(Scan, const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm);
__SYMRS_MPI(Exscan, const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm);
__SYMRS_MPI(Gather, const void *, int, MPI_Datatype, void *, int, MPI_Datatype, int, MPI_Comm);
__SYMRS_MPI(Gatherv, const void *, int, MPI_Datatype, void *, const int *, const int *, MPI_Datatype, int, MPI_Comm);
__SYMRS_MPI(Allgather, const void *, int, MPI_Datatype, void *, int, MPI_Datatype, MPI_Comm);
__SYMRS_MPI(Allgatherv, const void *, int, MPI_Datatype, void *, const int *, const int *, MPI_Datatype, MPI_Comm);
__SYMRS_MPI(Scatter, const void *, int, MPI_Datatype, void *, int, MPI_Datatype, int, MPI_Comm);
__SYMRS_MPI(Scatterv, const void *, const int *, const int *, MPI_Datatype, void *, int, MPI_Datatype, int, MPI_Comm);
__SYMRS_MPI(Alltoall, const void *, int, MPI_Datatype, void *, int, MPI_Datatype, MPI_Comm);
__SYMRS_MPI(Alltoallv, const void *, const int *, const int *, MPI_Datatype, void *, const int *, const int *,
            MPI_Datatype, MPI_Comm);

__SYMRS_MPI(Send, const void *, int, MPI_Datatype, int, int, MPI_Comm);
__SYMRS_MPI(Recv, void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Status *);
__SYMRS_MPI(Isend, const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
__SYMRS_MPI(Irecv, void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
__SYMRS_MPI(Sendrecv, const void *, int, MPI_Datatype, int, int, void *, int, MPI_Datatype, int, int, MPI_Comm,
            MPI_Status *);
__SYMRS_MPI(Sendrecv_replace, void *, int, MPI_Datatype, int, int, int, int, MPI_Comm, MPI_Status *);
__SYMRS_MPI(Wait, MPI_Request *, MPI_Status *);
__SYMRS_MPI(Waitall, int, MPI_Request *, MPI_Status *);
__SYMRS_MPI(Get_count, const MPI_Status *, MPI_Datatype, int *);

#endif
