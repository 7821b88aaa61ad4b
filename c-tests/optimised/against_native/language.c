// Prints the results of C's less common constructs, to be compared between a native run and symrs.
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#define APART __attribute__((noinline))
#define SHOW(...) printf("%s: %ld\n", #__VA_ARGS__, (long)(__VA_ARGS__))
static volatile int three = 3;

struct mixed { int count; double weight; };
struct floats { float x, y, z; };
struct large { long cells[5]; };
typedef double pair __attribute__((vector_size(16)));

APART static double gather(int rounds, ...) {
  va_list list, again;
  va_start(list, rounds);
  va_copy(again, list);
  double sum = va_arg(again, struct mixed).count;
  while (rounds--) {
    struct mixed mixed = va_arg(list, struct mixed);
    struct floats floats = va_arg(list, struct floats);
    sum = 2 * sum + mixed.count * mixed.weight + floats.x * floats.z + va_arg(list, struct large).cells[4];
    sum += va_arg(list, long double);
    sum += va_arg(list, pair)[1];
    sum += __imag__ va_arg(list, _Complex float);
  }
  va_end(again);
  va_end(list);
  return sum;
}

static _Thread_local int per_thread = 5;
static _Atomic long counter;
static _Atomic float level;
static int constructed;
__attribute__((constructor)) static void construct(void) { constructed = three; }
APART int doubled(int x) { return 2 * x; }
int twice(int) __attribute__((alias("doubled")));
int original = 7;
extern int renamed __attribute__((alias("original")));
extern int absent(void) __attribute__((weak));

APART static int interpret(const char *code) {
  static void *const steps[] = {&&increment, &&square, &&stop};
  int value = 0;
  goto *steps[*code++ - '0'];
increment:
  value++;
  goto *steps[*code++ - '0'];
square:
  value *= value;
  goto *steps[*code++ - '0'];
stop:
  return value;
}

APART static const char *name_of(int n) {
  switch (n) {
  case 0: return "none";
  case 1: return "single";
  case 2: return "double";
  case 3: return "threefold";
  default: return "many";
  }
}

APART static double weight_of(int n) {
  switch (n) {
  case 1: return 0.5;
  case 2: return 8;
  case 3: return -1.25;
  case 5: return 3;
  default: return 0;
  }
}

struct __attribute__((packed)) fields { long a : 61, b : 45, c : 50, d : 33; unsigned e : 7; };
APART static void set_some(struct fields *fields, int value) { fields->b = -value, fields->e = value; }
APART static struct floats first_only(float x) {
  struct floats result;
  result.x = x;
  return result;
}
struct padded { char tag; long value; short rest[3]; };
APART static struct padded swapped(struct padded *a, struct padded *b) {
  struct padded saved = *a;
  *a = *b, *b = saved;
  return saved;
}

int main(void) {
  struct mixed mixed = {three, 0.5};
  struct floats floats = {1, 2, three};
  struct large large = {{[4] = three}};
#define ROUND mixed, floats, large, 0.25L * three, (pair){1, three}, __builtin_complex(1.0f, 2.0f)
  SHOW(4 * gather(3, ROUND, ROUND, ROUND));

  long expected = three;
  SHOW(per_thread += three);
  SHOW(atomic_fetch_add(&counter, three));
  SHOW(atomic_compare_exchange_strong(&counter, &expected, 9));
  SHOW(atomic_compare_exchange_strong(&counter, &expected, 1) + expected);
  SHOW(atomic_exchange(&counter, 2) + __sync_fetch_and_nand(&per_thread, 6));
  SHOW(__atomic_fetch_max(&per_thread, three, __ATOMIC_RELAXED));
  level += 1.5f * three;
  atomic_thread_fence(memory_order_seq_cst);
  SHOW(2 * level);
  SHOW(twice(constructed) + renamed + (absent != 0));

  SHOW(interpret(&"22200101012"[three]));
  for (int n = -1; n < 2 * three; n++) SHOW(name_of(n)[2] + 100 * weight_of(n));

  // Each of these leaves a part unset, which is moved around but never used.
  struct fields fields;
  set_some(&fields, three);
  SHOW(fields.b * fields.e);
  SHOW(first_only(three).x);
  struct padded a, b;
  a.tag = three, b.value = 4;
  SHOW(swapped(&a, &b).tag);
  SHOW(a.value * b.tag);

  double cells[16];
  for (int k = 0; k < 4 * three; k++) cells[k] = 0;
  for (int k = 0; k < three; k++) cells[k] = k + 0.5;
  for (int k = 3 * three; k > 0; k--) cells[k] = cells[k - 1];
  SHOW(2 * cells[three] + cells[11]);
  SHOW(((__int128)three << 100) / 7 % 1000003);
  SHOW(__builtin_flt_rounds());
}
