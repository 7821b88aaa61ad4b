// expect: verified
// clang: -O0
// clang: -O2
// clang: -O2 -frounding-math
// paths: 1
#include <math.h>
#include <symrs.h>

$input double X, Y;
#define OPAQUE(x) ({ volatile double hidden = (x); hidden; })

int main(void) {
  double x = OPAQUE(X), y = OPAQUE(Y);
  double least = OPAQUE(__builtin_fmin(X, Y)), greatest = OPAQUE(__builtin_fmax(X, Y));
  $assert((least <= greatest) & (least + greatest == x + y));
  $assert(OPAQUE(__builtin_fmin(X, OPAQUE(INFINITY))) == x);
  double signed_x = OPAQUE(__builtin_copysign(X, Y));
  $assert((signed_x * y >= 0) & (fabs(signed_x) == fabs(x)));
  $assert(OPAQUE(__builtin_copysign(2, OPAQUE(-0.0))) == -2);
  double above = OPAQUE(__builtin_ceil(X));
  $assert((x <= above) & (above < x + 1));
  $assert(fabs(OPAQUE(__builtin_trunc(X))) <= fabs(x));
  $assert(fabs(OPAQUE(__builtin_round(X)) - x) <= 0.5);
  $assert(__builtin_rint(OPAQUE(2.5)) == 2);
  $assert(__builtin_rint(OPAQUE(-INFINITY)) == -INFINITY);
  $assert(OPAQUE(__builtin_powi(X, 5)) == x * x * x * x * x);
  $assert(!!isfinite(x) & !isnan(x) & !isinf(x) & !!isinf(OPAQUE(INFINITY)));
}
