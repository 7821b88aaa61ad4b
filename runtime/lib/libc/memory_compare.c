// memcmp and bcmp.
#include "internal.h"

static double real_at(const void *place, size_t size) {
  union { float small; double medium; long double large; } real;
  __builtin_memcpy(&real, place, size);
  return size == sizeof(float) ? real.small : size == sizeof(double) ? real.medium : real.large;
}

static int compare(const unsigned char *left, const unsigned char *right, size_t size) {
  check_range(left, size);
  check_range(right, size);
  for (size_t at = 0; at < size;) {
    size_t real_size = __symrs_symbolic_real_size(left + at, size - at);
    if (!real_size) real_size = __symrs_symbolic_real_size(right + at, size - at);
    if (real_size) {
      // A real has no bytes, so of two that differ it is known only that some byte does.
      double x = real_at(left + at, real_size), y = real_at(right + at, real_size);
      if (x != y) {
        int distance = 1 + unknown_below(255, "memcmp_distance", x, y);
        return __symrs_approximate("memcmp", x, y) < 0 ? -distance : distance;
      }
      at += real_size;
    } else {
      if (left[at] != right[at]) return left[at] - right[at];
      at++;
    }
  }
  return 0;
}

int memcmp(const void *left, const void *right, size_t size) { return compare(left, right, size); }
int bcmp(const void *left, const void *right, size_t size) { return compare(left, right, size); }
