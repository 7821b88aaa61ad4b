// Messages from the one process to itself. As in CIVL, a send never blocks: its message is buffered.
#include "internal.h"

// The messages and receives that have not met their partners, oldest first.
static MPI_Request unmatched;
static int open_requests;

static void *copy_of(const void *buffer, long bytes) {
  return __builtin_memcpy(__symrs_allocate_managed(bytes), buffer, bytes);
}

// A send may read its buffer at any time until it is waited for.
static void check_unchanged(MPI_Request message) {
  if (!message->buffer || !message->contents) return;
  __symrs_mpi_require(__symrs_are_alike(message->buffer, message->contents, message->bytes),
                      "the buffer of a send is changed before the send is waited for");
}

static void finish_receive(MPI_Request receive) {
  long bytes = receive->status.__bytes;
  for (long index = 0; index < bytes; index++)
    __symrs_mpi_require(!__symrs_is_initialized((char *)receive->buffer + index, 1),
                        "the buffer of a receive is written before the receive is waited for");
  __builtin_memcpy(receive->buffer, receive->contents, bytes);
}

static void deliver(MPI_Request message, MPI_Request receive) {
  check_unchanged(message);
  __symrs_mpi_require(message->bytes <= receive->bytes, "the message is longer than the receive allows");
  __symrs_mpi_check_types(message->bytes, message->type, receive->type);
  // The buffer holds nothing that may be used until the receive is waited for.
  if (message->bytes) __builtin_memcpy(receive->buffer, __symrs_allocate_managed(message->bytes), message->bytes);
  receive->contents = message->contents;
  receive->status = (MPI_Status){0, message->tag, MPI_SUCCESS, message->bytes};
  receive->is_done = 1;
}

static int post(int is_receive, void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm communicator,
                MPI_Request *made) {
  __symrs_mpi_check_communicator(communicator);
  __symrs_mpi_require(peer == 0 || peer == MPI_PROC_NULL || (is_receive && peer == MPI_ANY_SOURCE),
                      "the rank is not 0, that of the only process");
  __symrs_mpi_require(tag >= 0 || (is_receive && tag == MPI_ANY_TAG), "the tag is negative");
  long bytes = __symrs_mpi_bytes(count, type);
  MPI_Request request = *made = __symrs_allocate_managed(sizeof *request);
  *request = (struct __symrs_mpi_request){is_receive, !is_receive, tag, communicator, type, buffer, bytes,
                                          {MPI_PROC_NULL, MPI_ANY_TAG, MPI_SUCCESS, 0}, 0};
  open_requests++;
  if (peer == MPI_PROC_NULL) return request->is_done = 1, MPI_SUCCESS;
  if (!is_receive && bytes) request->contents = copy_of(buffer, bytes);

  MPI_Request *link = &unmatched;
  for (; *link; link = &(*link)->next) {
    MPI_Request other = *link;
    if (other->is_receive == is_receive || other->communicator != communicator) continue;
    if (other->tag != tag && other->tag != MPI_ANY_TAG && tag != MPI_ANY_TAG) continue;
    *link = other->next;
    deliver(is_receive ? other : request, is_receive ? request : other);
    return MPI_SUCCESS;
  }
  *link = request;
  return MPI_SUCCESS;
}

void __symrs_mpi_check_all_received(void) {
  __symrs_mpi_require(!open_requests, "a request is never waited for");
  __symrs_mpi_require(!unmatched, "a message is never received");
}

int MPI_Isend(const void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm communicator,
              MPI_Request *request) {
  return post(0, (void *)buffer, count, type, peer, tag, communicator, request);
}

int MPI_Irecv(void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm communicator,
              MPI_Request *request) {
  return post(1, buffer, count, type, peer, tag, communicator, request);
}

int MPI_Wait(MPI_Request *request, MPI_Status *status) {
  MPI_Status result = {MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_SUCCESS, 0};
  if (*request) {
    __symrs_mpi_require((*request)->is_done, "deadlock: the only process waits for a message that it has not sent");
    result = (*request)->status;
    if (!(*request)->is_receive) check_unchanged(*request);
    else if ((*request)->contents) finish_receive(*request);
    (*request)->buffer = 0;
    open_requests--;
  }
  *request = MPI_REQUEST_NULL;
  if (status) *status = result;
  return MPI_SUCCESS;
}

int MPI_Waitall(int count, MPI_Request *requests, MPI_Status *statuses) {
  for (int index = 0; index < count; index++) MPI_Wait(&requests[index], statuses ? &statuses[index] : 0);
  return MPI_SUCCESS;
}

int MPI_Send(const void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm communicator) {
  MPI_Request request;
  MPI_Isend(buffer, count, type, peer, tag, communicator, &request);
  return MPI_Wait(&request, 0);
}

int MPI_Recv(void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm communicator, MPI_Status *status) {
  MPI_Request request;
  MPI_Irecv(buffer, count, type, peer, tag, communicator, &request);
  return MPI_Wait(&request, status);
}

int MPI_Sendrecv(const void *from, int sent, MPI_Datatype sent_type, int destination, int sent_tag, void *to, int count,
                 MPI_Datatype type, int source, int tag, MPI_Comm communicator, MPI_Status *status) {
  MPI_Send(from, sent, sent_type, destination, sent_tag, communicator);
  return MPI_Recv(to, count, type, source, tag, communicator, status);
}

int MPI_Sendrecv_replace(void *buffer, int count, MPI_Datatype type, int destination, int sent_tag, int source, int tag,
                         MPI_Comm communicator, MPI_Status *status) {
  return MPI_Sendrecv(buffer, count, type, destination, sent_tag, buffer, count, type, source, tag, communicator, status);
}

int MPI_Get_count(const MPI_Status *status, MPI_Datatype type, int *count) {
  long size = __symrs_mpi_bytes(1, type);
  *count = !size ? 0 : status->__bytes % size ? MPI_UNDEFINED : status->__bytes / size;
  return MPI_SUCCESS;
}
