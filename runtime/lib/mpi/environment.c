// The start and the end of MPI, and its handles.
#include "internal.h"

int atexit(void (*)(void));
long clock(void);

enum { MOST_COMMUNICATORS = 1024 };
static int has_started, has_ended, communicators = 2;
static char is_freed[MOST_COMMUNICATORS];

void __symrs_mpi_require(int condition, const char *problem) {
  if (condition) return;
  if (__symrs_checks("assertion")) __symrs_violation("assertion", "MPI error: %s", problem);
  __symrs_exit(0);
}

void __symrs_mpi_check_communicator(MPI_Comm communicator) {
  __symrs_mpi_require(has_started, "this call comes before MPI_Init");
  __symrs_mpi_require(!has_ended, "this call comes after MPI_Finalize");
  unsigned index = (unsigned)communicator - MPI_COMM_WORLD;
  __symrs_mpi_require(index < (unsigned)communicators && !is_freed[index], "the communicator is null, freed or none at all");
}

long __symrs_mpi_bytes(int count, MPI_Datatype type) {
  __symrs_mpi_require(count >= 0, "the count is negative");
  __symrs_mpi_require(type > 0 && (type & 0xe0) != 0, "the datatype is null or none at all");
  return __symrs_split(count) * (type >> 8);
}

void __symrs_mpi_check_types(long bytes, MPI_Datatype sent, MPI_Datatype received) {
  int is_derived = (sent & 0xe0) == __SYMRS_MPI_DERIVED || (received & 0xe0) == __SYMRS_MPI_DERIVED;
  __symrs_mpi_require(!bytes || is_derived || sent == received, "one datatype is sent and another received");
}

static void check_ended(void) { __symrs_mpi_require(has_ended, "the program ends without MPI_Finalize"); }

int MPI_Init(int *argc, char ***argv) {
  __symrs_mpi_require(!has_started, "MPI_Init is called twice");
  __symrs_assume((_mpi_nprocs >= 1) & (_mpi_nprocs >= _mpi_nprocs_lo) & (_mpi_nprocs <= _mpi_nprocs_hi));
  if (_mpi_nprocs != 1)
    __symrs_unsupported("_mpi_nprocs may be more than 1, but symrs runs MPI on one process only; give -input_mpi_nprocs=1");
  has_started = 1;
  atexit(check_ended);
  return MPI_SUCCESS;
}

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
  *provided = required;
  return MPI_Init(argc, argv);
}

int MPI_Finalize(void) {
  __symrs_mpi_check_communicator(MPI_COMM_WORLD);
  __symrs_mpi_check_all_received();
  has_ended = 1;
  return MPI_SUCCESS;
}

int MPI_Initialized(int *flag) { return *flag = has_started, MPI_SUCCESS; }
int MPI_Finalized(int *flag) { return *flag = has_ended, MPI_SUCCESS; }

int MPI_Abort(MPI_Comm communicator, int code) {
  __symrs_mpi_require(0, "the program calls MPI_Abort");
  return MPI_SUCCESS;
}

int MPI_Get_processor_name(char *name, int *length) {
  __builtin_memcpy(name, "symrs", sizeof "symrs");
  *length = sizeof "symrs" - 1;
  return MPI_SUCCESS;
}

double MPI_Wtime(void) { return clock() / 1e6; }

int MPI_Comm_rank(MPI_Comm communicator, int *rank) {
  __symrs_mpi_check_communicator(communicator);
  *rank = 0;
  return MPI_SUCCESS;
}

int MPI_Comm_size(MPI_Comm communicator, int *size) {
  __symrs_mpi_check_communicator(communicator);
  *size = 1;
  return MPI_SUCCESS;
}

int MPI_Comm_split(MPI_Comm communicator, int colour, int key, MPI_Comm *made) {
  __symrs_mpi_check_communicator(communicator);
  __symrs_mpi_require(colour >= 0 || colour == MPI_UNDEFINED, "the colour is negative");
  if (communicators == MOST_COMMUNICATORS) __symrs_unsupported("the program makes more than 1024 communicators");
  *made = colour == MPI_UNDEFINED ? MPI_COMM_NULL : MPI_COMM_WORLD + communicators++;
  return MPI_SUCCESS;
}

int MPI_Comm_dup(MPI_Comm communicator, MPI_Comm *made) { return MPI_Comm_split(communicator, 0, 0, made); }

int MPI_Comm_free(MPI_Comm *communicator) {
  __symrs_mpi_check_communicator(*communicator);
  __symrs_mpi_require(*communicator > MPI_COMM_SELF, "a predefined communicator is freed");
  is_freed[*communicator - MPI_COMM_WORLD] = 1;
  *communicator = MPI_COMM_NULL;
  return MPI_SUCCESS;
}

int MPI_Type_contiguous(int count, MPI_Datatype element, MPI_Datatype *made) {
  long size = __symrs_mpi_bytes(count, element);
  if (size >= 1 << 23) __symrs_unsupported("an MPI datatype has 8 megabytes or more");
  *made = size << 8 | __SYMRS_MPI_DERIVED;
  return MPI_SUCCESS;
}

int MPI_Type_commit(MPI_Datatype *type) { return __symrs_mpi_bytes(0, *type), MPI_SUCCESS; }

int MPI_Type_free(MPI_Datatype *type) {
  __symrs_mpi_require((*type & 0xe0) == __SYMRS_MPI_DERIVED, "only a derived datatype can be freed");
  *type = MPI_DATATYPE_NULL;
  return MPI_SUCCESS;
}

// With one process there is nothing to combine, so the function is never called.
int MPI_Op_create(MPI_User_function *function, int commutes, MPI_Op *made) {
  *made = __SYMRS_MPI_USER_OP;
  return MPI_SUCCESS;
}

int MPI_Op_free(MPI_Op *operation) {
  __symrs_mpi_require(*operation == __SYMRS_MPI_USER_OP, "only an operation from MPI_Op_create can be freed");
  *operation = MPI_OP_NULL;
  return MPI_SUCCESS;
}
