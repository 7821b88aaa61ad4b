// The functions that the programs of the Competition on Software Verification (SV-COMP) declare.
#include <symrs/intrinsics.h>

#define NONDET(name, type)                                                                    \
  type __VERIFIER_nondet_##name(void) {                                                       \
    type value = 0;                                                                           \
    __symrs_havoc(&value, sizeof value, __SYMRS_SHAPE(value), "__VERIFIER_nondet_" #name "()"); \
    return value;                                                                             \
  }

NONDET(bool, _Bool)
NONDET(_Bool, _Bool)
NONDET(char, char)
NONDET(schar, signed char)
NONDET(uchar, unsigned char)
NONDET(unsigned_char, unsigned char)
NONDET(short, short)
NONDET(ushort, unsigned short)
NONDET(int, int)
NONDET(uint, unsigned)
NONDET(unsigned, unsigned)
NONDET(unsigned_int, unsigned)
NONDET(long, long)
NONDET(ulong, unsigned long)
NONDET(longlong, long long)
NONDET(ulonglong, unsigned long long)
NONDET(int128, __int128)
NONDET(uint128, unsigned __int128)
NONDET(u8, unsigned char)
NONDET(u16, unsigned short)
NONDET(u32, unsigned)
NONDET(u64, unsigned long)
NONDET(size_t, unsigned long)
NONDET(loff_t, long)
NONDET(sector_t, unsigned long)
NONDET(pthread_t, unsigned long)
NONDET(float, float)
NONDET(double, double)
NONDET(longdouble, long double)
// An arbitrary pointer can be stored and passed on. A path that uses it is incomplete.
NONDET(pointer, void *)
NONDET(pchar, char *)

void __VERIFIER_nondet_memory(void *place, __SIZE_TYPE__ size) {
  if (size) __symrs_havoc(place, size, 0, "__VERIFIER_nondet_memory()");
}

void __VERIFIER_assume(int condition) { __symrs_assume(condition); }
void assume_abort_if_not(int condition) { __symrs_assume(condition); }

void __VERIFIER_assert(int condition) {
  if (!__symrs_holds(condition)) __symrs_violation("assertion", "`__VERIFIER_assert` fails");
}

void __VERIFIER_error(void) { __symrs_violation("assertion", "`__VERIFIER_error` is reached"); }
void reach_error(void) { __symrs_violation("assertion", "`reach_error` is reached"); }

// There is one thread.
void __VERIFIER_atomic_begin(void) {}
void __VERIFIER_atomic_end(void) {}
