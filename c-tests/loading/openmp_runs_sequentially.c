// expect: verified
// args: -fopenmp
// message: runs sequentially
#include <omp.h>
#include <symrs.h>

#ifndef _OPENMP
#error the code that the build would compile is the code to verify
#endif

$input double X[3];

int main(void) {
  double sum = 0, start = omp_get_wtime();
#pragma omp parallel for reduction(+ : sum)
  for (int i = 0; i < 3; i++) sum += X[i + omp_get_thread_num()];
  $assert(sum == X[0] + X[1] + X[2]);
  $assert(omp_get_wtime() > start);
}
