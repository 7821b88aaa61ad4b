// expect: verified
// clang: -O0
#include <locale.h>
#include <symrs.h>

int omp_get_thread_num(void), omp_get_num_threads(void);
struct triple { double x, y, z; };

$input double X;
int main(void) {
  _Atomic struct triple shared;
  shared = (struct triple){1, 2, X};
  struct triple copy = shared;
  $assert(copy.z == X && omp_get_thread_num() + 1 == omp_get_num_threads() && *setlocale(LC_ALL, "") == 'C');
}
