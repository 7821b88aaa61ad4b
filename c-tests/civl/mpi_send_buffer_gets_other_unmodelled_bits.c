// expect: incomplete
// args: -O2
// Arithmetic on the bits of a real is not modelled, so two of its results are not known to be the same.
#include <mpi.h>
#include <string.h>
#include <symrs.h>

$input double X, Y;
$input int _mpi_nprocs = 1;

static void pack(unsigned long *to, double x) {
  memcpy(to, &x, sizeof x);
  *to *= 3;
}

int main(void) {
  MPI_Init(0, 0);
  unsigned long sent[1], received[1];
  MPI_Request request;
  void (*volatile fill)(unsigned long *, double) = pack;
  fill(sent, X);
  MPI_Isend(sent, 1, MPI_UNSIGNED_LONG, 0, 0, MPI_COMM_WORLD, &request);
  fill(sent, Y);
  MPI_Recv(received, 1, MPI_UNSIGNED_LONG, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  MPI_Finalize();
}
