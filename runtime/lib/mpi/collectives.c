// With one process, each collective is a copy.
#include "internal.h"

static void check_root(int root, MPI_Comm communicator) {
  __symrs_mpi_check_communicator(communicator);
  __symrs_mpi_require(root == 0, "the root is not 0, the rank of the only process");
}

// The buffer must hold what stays in it, too.
static int keep(const void *buffer, long bytes) {
  __symrs_mpi_require(buffer != MPI_IN_PLACE, "MPI_IN_PLACE cannot stand for this buffer");
  if (bytes) __symrs_release_managed(__builtin_memcpy(__symrs_allocate_managed(bytes), buffer, bytes));
  return MPI_SUCCESS;
}

// The offsets are in elements.
static int transfer(const void *from, int from_offset, int sent, MPI_Datatype sent_type, void *to, int to_offset,
                    int received, MPI_Datatype received_type) {
  long bytes = __symrs_mpi_bytes(received, received_type);
  __symrs_mpi_require(to != MPI_IN_PLACE, "MPI_IN_PLACE cannot stand for the receive buffer");
  if (bytes) to = (char *)to + (long)to_offset * (received_type >> 8);
  if (from == MPI_IN_PLACE) return keep(to, bytes);
  __symrs_mpi_require(__symrs_mpi_bytes(sent, sent_type) == bytes, "the amounts sent and received differ");
  __symrs_mpi_check_types(bytes, sent_type, received_type);
  if (!bytes) return MPI_SUCCESS;
  from = (const char *)from + (long)from_offset * (sent_type >> 8);
  // CIVL allows this, so it has a kind that can be turned off alone.
  if (from == to && __symrs_checks("overlap"))
    __symrs_violation("overlap", "MPI forbids one buffer for sending and receiving; use MPI_IN_PLACE, or give "
                                 "--no-check overlap to allow it as CIVL does");
  __builtin_memcpy(to, from, bytes);
  return MPI_SUCCESS;
}

static void check_operation(MPI_Op operation, MPI_Datatype type) {
  int class = type & 0xe0, fits = operation == __SYMRS_MPI_USER_OP;
  if (class == __SYMRS_MPI_INTEGER) fits |= operation >= MPI_MAX && operation <= MPI_BXOR;
  if (class == __SYMRS_MPI_REAL) fits |= operation >= MPI_MAX && operation <= MPI_PROD;
  if (class == __SYMRS_MPI_COMPLEX) fits |= operation == MPI_SUM || operation == MPI_PROD;
  if (class == __SYMRS_MPI_PAIR) fits |= operation == MPI_MAXLOC || operation == MPI_MINLOC;
  __symrs_mpi_require(fits, "the operation is not defined for the datatype");
}

int MPI_Barrier(MPI_Comm communicator) { return check_root(0, communicator), MPI_SUCCESS; }

int MPI_Bcast(void *buffer, int count, MPI_Datatype type, int root, MPI_Comm communicator) {
  check_root(root, communicator);
  return keep(buffer, __symrs_mpi_bytes(count, type));
}

int MPI_Reduce(const void *from, void *to, int count, MPI_Datatype type, MPI_Op operation, int root,
               MPI_Comm communicator) {
  check_root(root, communicator);
  check_operation(operation, type);
  return transfer(from, 0, count, type, to, 0, count, type);
}

int MPI_Allreduce(const void *from, void *to, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm communicator) {
  return MPI_Reduce(from, to, count, type, operation, 0, communicator);
}

int MPI_Reduce_scatter(const void *from, void *to, const int *counts, MPI_Datatype type, MPI_Op operation,
                       MPI_Comm communicator) {
  return MPI_Reduce(from, to, *counts, type, operation, 0, communicator);
}

int MPI_Scan(const void *from, void *to, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm communicator) {
  return MPI_Reduce(from, to, count, type, operation, 0, communicator);
}

// The result of the first process is undefined, so it may give no buffer. One that is used in place stays as it is.
int MPI_Exscan(const void *from, void *to, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm communicator) {
  check_root(0, communicator);
  check_operation(operation, type);
  long bytes = __symrs_mpi_bytes(count, type);
  keep(from == MPI_IN_PLACE ? to : from, bytes);
  if (from != MPI_IN_PLACE && to && bytes) __builtin_memcpy(to, __symrs_allocate_managed(bytes), bytes);
  return MPI_SUCCESS;
}

int MPI_Gatherv(const void *from, int sent, MPI_Datatype sent_type, void *to, const int *counts, const int *offsets,
                MPI_Datatype type, int root, MPI_Comm communicator) {
  check_root(root, communicator);
  return transfer(from, 0, sent, sent_type, to, *offsets, *counts, type);
}

int MPI_Gather(const void *from, int sent, MPI_Datatype sent_type, void *to, int count, MPI_Datatype type, int root,
               MPI_Comm communicator) {
  return MPI_Gatherv(from, sent, sent_type, to, &count, &(int){0}, type, root, communicator);
}

int MPI_Allgatherv(const void *from, int sent, MPI_Datatype sent_type, void *to, const int *counts, const int *offsets,
                   MPI_Datatype type, MPI_Comm communicator) {
  return MPI_Gatherv(from, sent, sent_type, to, counts, offsets, type, 0, communicator);
}

int MPI_Allgather(const void *from, int sent, MPI_Datatype sent_type, void *to, int count, MPI_Datatype type,
                  MPI_Comm communicator) {
  return MPI_Gather(from, sent, sent_type, to, count, type, 0, communicator);
}

// Here it is the receive buffer that may be MPI_IN_PLACE.
int MPI_Scatterv(const void *from, const int *counts, const int *offsets, MPI_Datatype sent_type, void *to, int count,
                 MPI_Datatype type, int root, MPI_Comm communicator) {
  check_root(root, communicator);
  __symrs_mpi_require(from != MPI_IN_PLACE, "MPI_IN_PLACE cannot stand for the send buffer of a scatter");
  if (to == MPI_IN_PLACE) return transfer(to, 0, 0, sent_type, (void *)from, *offsets, *counts, sent_type);
  return transfer(from, *offsets, *counts, sent_type, to, 0, count, type);
}

int MPI_Scatter(const void *from, int sent, MPI_Datatype sent_type, void *to, int count, MPI_Datatype type, int root,
                MPI_Comm communicator) {
  return MPI_Scatterv(from, &sent, &(int){0}, sent_type, to, count, type, root, communicator);
}

int MPI_Alltoall(const void *from, int sent, MPI_Datatype sent_type, void *to, int count, MPI_Datatype type,
                 MPI_Comm communicator) {
  return MPI_Gather(from, sent, sent_type, to, count, type, 0, communicator);
}

int MPI_Alltoallv(const void *from, const int *sent, const int *sent_offsets, MPI_Datatype sent_type, void *to,
                  const int *counts, const int *offsets, MPI_Datatype type, MPI_Comm communicator) {
  check_root(0, communicator);
  if (from == MPI_IN_PLACE) return transfer(from, 0, 0, type, to, *offsets, *counts, type);
  return transfer(from, *sent_offsets, *sent, sent_type, to, *offsets, *counts, type);
}
