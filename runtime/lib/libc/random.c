// Random numbers: a call returns any value of its range, but the same one whenever its generator is in the same state.
// Emitted tests hold a copy of this file, so it needs nothing but the intrinsics.
#include <symrs/intrinsics.h>

// Functions of one kind give the same value in the same state.
enum { DRAW_RANDOM, DRAW_RAND_R, DRAW_NATURAL48, DRAW_SIGNED48, DRAW_FRACTION48 };
enum { DRAW_LISTS = 1024 };

// A state is named by a seed and the number of draws since.
struct generator {
  unsigned long seed, draws;
};

struct draw {
  int kind;
  struct generator state;
  int integer;
  double fraction;
  struct draw *next;
};

static struct generator random_state = {1, 0}, rand48_state;

// The first draw of this kind in this state, or else a new one that is still empty. Seeds that only may be equal count
// as different here.
static struct draw *draw_for(int kind, struct generator state, int *is_new) {
  static struct draw *lists[DRAW_LISTS];
  struct draw **list = &lists[(state.draws + (__symrs_is_concrete(state.seed) ? state.seed : 0)) % DRAW_LISTS];
  *is_new = 0;
  for (struct draw *draw = *list; draw; draw = draw->next) {
    if (draw->kind != kind || draw->state.draws != state.draws) continue;
    if (__symrs_is_concrete(draw->state.seed == state.seed) && draw->state.seed == state.seed) return draw;
  }
  struct draw *draw = __symrs_allocate_managed(sizeof *draw);
  *draw = (struct draw){kind, state, 0, 0, *list};
  *is_new = 1;
  return *list = draw;
}

// Two symbolic seeds give the same numbers if they are equal. That is left unsaid of a symbolic and a known seed, and
// of the states that callers hold, which would all meet here. So more executions are allowed than there are; a
// counterexample is run on known seeds.
static void agree_with_earlier(const struct draw *draw) {
  if (draw->state.draws == 0 || __symrs_is_concrete(draw->state.seed)) return;
  for (const struct draw *other = draw->next; other; other = other->next)
    if (other->kind == draw->kind && other->state.draws == draw->state.draws)
      __symrs_assume((other->state.seed != draw->state.seed) |
                     ((other->integer == draw->integer) & (other->fraction == draw->fraction)));
}

// A repeated draw asks for a value too, so that each call has its own among a counterexample's inputs.

static int draw_integer(int kind, struct generator state, const char *name) {
  int value = 0, is_new;
  __symrs_havoc(&value, sizeof value, __SYMRS_SHAPE(value), name);
  if (kind != DRAW_SIGNED48) __symrs_fact(value >= 0);
  struct draw *draw = draw_for(kind, state, &is_new);
  if (is_new) draw->integer = value, agree_with_earlier(draw);
  else __symrs_assume(value == draw->integer);
  return draw->integer;
}

static double draw_fraction(struct generator state, const char *name) {
  double value = 0;
  int is_new;
  __symrs_havoc(&value, sizeof value, __SYMRS_SHAPE(value), name);
  __symrs_fact((value >= 0) & (value < 1));
  struct draw *draw = draw_for(DRAW_FRACTION48, state, &is_new);
  if (is_new) draw->fraction = value, agree_with_earlier(draw);
  else __symrs_assume(value == draw->fraction);
  return draw->fraction;
}

static struct generator advance(struct generator *generator) {
  generator->draws++;
  return *generator;
}

int rand(void) { return draw_integer(DRAW_RANDOM, advance(&random_state), "rand()"); }
long random(void) { return draw_integer(DRAW_RANDOM, advance(&random_state), "random()"); }
long lrand48(void) { return draw_integer(DRAW_NATURAL48, advance(&rand48_state), "lrand48()"); }
long mrand48(void) { return draw_integer(DRAW_SIGNED48, advance(&rand48_state), "mrand48()"); }
double drand48(void) { return draw_fraction(advance(&rand48_state), "drand48()"); }

// glibc takes the seed 0 for 1.
static void seed_random(unsigned seed) { random_state = (struct generator){seed + (seed == 0), 0}; }

void srand(unsigned seed) { seed_random(seed); }
void srandom(unsigned seed) { seed_random(seed); }
void srand48(long seed) { rand48_state = (struct generator){((seed & 0xFFFFFFFF) << 16) + 0x330E, 0}; }

// A state that the caller holds moves on as in glibc.

int rand_r(unsigned *state) {
  for (int step = 0; step < 3; step++) *state = *state * 1103515245 + 12345;
  return draw_integer(DRAW_RAND_R, (struct generator){*state, 0}, "rand_r()");
}

static struct generator advance_held(unsigned short *state) {
  unsigned long bits = state[0] + 0x10000UL * state[1] + 0x100000000UL * state[2];
  bits = (bits * 0x5DEECE66D + 11) & 0xFFFFFFFFFFFF;
  for (int part = 0; part < 3; part++) state[part] = bits >> 16 * part;
  return (struct generator){bits, 0};
}

long nrand48(unsigned short *state) { return draw_integer(DRAW_NATURAL48, advance_held(state), "nrand48()"); }
long jrand48(unsigned short *state) { return draw_integer(DRAW_SIGNED48, advance_held(state), "jrand48()"); }
double erand48(unsigned short *state) { return draw_fraction(advance_held(state), "erand48()"); }
