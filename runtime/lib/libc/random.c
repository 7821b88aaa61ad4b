// Random numbers: every call returns any value of its range, whatever the seed.
// Emitted tests hold a copy of this file, so it needs nothing but the intrinsics.
#include <symrs/intrinsics.h>

static int any_natural(const char *name) {
  int value = 0;
  __symrs_havoc(&value, sizeof value, __SYMRS_SHAPE(value), name);
  __symrs_fact(value >= 0);
  return value;
}

static int any_int(const char *name) {
  int value = 0;
  __symrs_havoc(&value, sizeof value, __SYMRS_SHAPE(value), name);
  return value;
}

static double any_fraction(const char *name) {
  double value = 0;
  __symrs_havoc(&value, sizeof value, __SYMRS_SHAPE(value), name);
  __symrs_fact((value >= 0) & (value < 1));
  return value;
}

int rand(void) { return any_natural("rand()"); }
long random(void) { return any_natural("random()"); }
long lrand48(void) { return any_natural("lrand48()"); }
long mrand48(void) { return any_int("mrand48()"); }
double drand48(void) { return any_fraction("drand48()"); }

// The state that the caller holds becomes arbitrary too.

int rand_r(unsigned *state) {
  *state = any_int("the state of rand_r()");
  return any_natural("rand_r()");
}

static void advance(unsigned short *state) {
  __symrs_havoc(state, 3 * sizeof *state, __SYMRS_SHAPE(*state), "the state of rand48");
}

long nrand48(unsigned short *state) { return advance(state), any_natural("nrand48()"); }
long jrand48(unsigned short *state) { return advance(state), any_int("jrand48()"); }
double erand48(unsigned short *state) { return advance(state), any_fraction("erand48()"); }

void srand(unsigned seed) {}
void srandom(unsigned seed) {}
void srand48(long seed) {}
