// expect: verified
#include <symrs.h>
#include <time.h>
#include <unistd.h>

int main(void) {
  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  sleep(1);
  clock_gettime(CLOCK_MONOTONIC, &end);
  $assert(end.tv_sec > start.tv_sec);
}
