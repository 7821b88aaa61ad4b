// expect: verified
#include <stdio.h>
#include <stdlib.h>
#include <symrs.h>
#include <sys/time.h>
#include <time.h>

static long nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000000 + now.tv_nsec;
}
int main(void) {
  struct timeval now;
  long start = nanoseconds(), ticks = clock();
  $assert(gettimeofday(&now, NULL) == 0 && now.tv_usec < 1000000 && !getenv("HOME"));
  $assert(nanoseconds() - start >= 0 && clock() - ticks >= 0);
  fprintf(stderr, "%f\n", now.tv_sec + 1e-6 * now.tv_usec);
}
