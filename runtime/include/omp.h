// OpenMP's run-time routines for a team of one thread, as symrs runs every parallel region.
#ifndef SYMRS_OMP_H
#define SYMRS_OMP_H
#pragma clang system_header

#define __SYMRS_OMP static __inline__ __attribute__((unused, nodebug))

typedef struct { int __depth; } omp_lock_t, omp_nest_lock_t;
typedef enum omp_sched_t { omp_sched_static = 1, omp_sched_dynamic, omp_sched_guided, omp_sched_auto } omp_sched_t;

__SYMRS_OMP int omp_get_thread_num(void) { return 0; }
__SYMRS_OMP int omp_get_num_threads(void) { return 1; }
__SYMRS_OMP int omp_get_max_threads(void) { return 1; }
__SYMRS_OMP int omp_get_thread_limit(void) { return 1; }
__SYMRS_OMP int omp_get_num_procs(void) { return 1; }
__SYMRS_OMP int omp_in_parallel(void) { return 0; }
__SYMRS_OMP int omp_get_active_level(void) { return 0; }
__SYMRS_OMP int omp_get_max_active_levels(void) { return 0; }
__SYMRS_OMP int omp_get_dynamic(void) { return 0; }
__SYMRS_OMP int omp_get_nested(void) { return 0; }
__SYMRS_OMP void omp_set_num_threads(int count) {}
__SYMRS_OMP void omp_set_max_active_levels(int count) {}
__SYMRS_OMP void omp_set_dynamic(int enabled) {}
__SYMRS_OMP void omp_set_nested(int enabled) {}
__SYMRS_OMP void omp_set_schedule(omp_sched_t kind, int chunk) {}

#ifdef __SYMRS_BITCODE
#include <symrs/intrinsics.h>

#define __SYMRS_OMP_DEADLOCK() __symrs_violation("assertion", "omp_set_lock waits for a lock that its own thread holds")

// Weak, so that all files share one clock.
__attribute__((weak)) double __symrs_omp_clock = 0;

__SYMRS_OMP double omp_get_wtime(void) {
  double seconds;
  __symrs_havoc(&seconds, sizeof seconds, __SYMRS_SHAPE(seconds), "omp_get_wtime()");
  __symrs_assume(seconds > __symrs_omp_clock);
  return __symrs_omp_clock = seconds;
}
#else
// `symrs cc` also builds native code with this header, when clang has no OpenMP library.
#include <sys/time.h>

#define __SYMRS_OMP_DEADLOCK() __builtin_trap()

__SYMRS_OMP double omp_get_wtime(void) {
  struct timeval now;
  gettimeofday(&now, 0);
  return now.tv_sec + now.tv_usec * 1e-6;
}
#endif
__SYMRS_OMP double omp_get_wtick(void) { return 1e-6; }

__SYMRS_OMP void omp_init_lock(omp_lock_t *lock) { lock->__depth = 0; }
__SYMRS_OMP void omp_destroy_lock(omp_lock_t *lock) {}
__SYMRS_OMP int omp_test_lock(omp_lock_t *lock) { return lock->__depth ? 0 : ++lock->__depth; }
__SYMRS_OMP void omp_set_lock(omp_lock_t *lock) {
  if (!omp_test_lock(lock)) __SYMRS_OMP_DEADLOCK();
}
__SYMRS_OMP void omp_unset_lock(omp_lock_t *lock) { lock->__depth = 0; }

__SYMRS_OMP void omp_init_nest_lock(omp_nest_lock_t *lock) { lock->__depth = 0; }
__SYMRS_OMP void omp_destroy_nest_lock(omp_nest_lock_t *lock) {}
__SYMRS_OMP int omp_test_nest_lock(omp_nest_lock_t *lock) { return ++lock->__depth; }
__SYMRS_OMP void omp_set_nest_lock(omp_nest_lock_t *lock) { ++lock->__depth; }
__SYMRS_OMP void omp_unset_nest_lock(omp_nest_lock_t *lock) { --lock->__depth; }

#endif
