// What the parts of the model of MPI share. A call that the standard makes erroneous fails an assertion.
#define __SYMRS_MPI_MODEL
#include <symrs/intrinsics.h>
#include <symrs/mpi.h>

void __symrs_mpi_require(int condition, const char *problem);
void __symrs_mpi_check_communicator(MPI_Comm communicator);
long __symrs_mpi_bytes(int count, MPI_Datatype type);
void __symrs_mpi_check_types(long bytes, MPI_Datatype sent, MPI_Datatype received);
void __symrs_mpi_check_all_received(void);
