// Clocks: every reading is arbitrary, except that a clock which cannot be set never runs backwards, and counts sleep.
// Emitted tests hold a copy of this file, so it needs nothing but the intrinsics.
#include <symrs/intrinsics.h>

// Up to the year 2106 a count of nanoseconds fits a `long`, so programs may compute one.
#define SECONDS_LIMIT (1L << 32)
#define MILLION 1000000L
#define BILLION 1000000000L

// Linux numbers its clocks from 0 to 11, and has none with the number 10.
enum { CLOCK_COUNT = 12, NO_CLOCK = 10, SETTABLE_CLOCKS = 1 << 0 | 1 << 5 | 1 << 8 | 1 << 11 };

// These count the time spent asleep, to the nanosecond.
enum { STEADY_CLOCKS = 1 << 1 | 1 << 7 | 1 << 9 };

enum { EINVAL = 22 };
int *__errno_location(void);

// The layout of both `struct timespec` and `struct timeval`.
struct moment {
  long seconds, fraction;
};

// The nanoseconds of sleep since each clock was last read. With no signals, no sleep is cut short.
static unsigned long slept[CLOCK_COUNT];

static void note_sleep(unsigned long nanoseconds) {
  for (int number = 0; number < CLOCK_COUNT; number++) slept[number] += nanoseconds;
}

static long any_below(long limit, const char *name) {
  long value = 0;
  __symrs_havoc(&value, sizeof value, __SYMRS_SHAPE(value), name);
  __symrs_fact((value >= 0) & (value < limit));
  return value;
}

long time(long *result) {
  long seconds = any_below(SECONDS_LIMIT, "time()");
  if (result) *result = seconds;
  return seconds;
}

long clock(void) {
  static long last;
  long ticks = any_below(SECONDS_LIMIT * MILLION, "clock()");
  __symrs_assume(ticks >= last);
  return last = ticks;
}

int gettimeofday(void *result, void *zone) {
  struct moment now;
  now.seconds = any_below(SECONDS_LIMIT, "gettimeofday().tv_sec");
  now.fraction = any_below(MILLION, "gettimeofday().tv_usec");
  if (result) *(struct moment *)result = now;
  if (zone) __builtin_memset(zone, 0, 2 * sizeof(int));
  return 0;
}

static int read_clock(int number, struct moment *result, const char *seconds_name, const char *fraction_name) {
  static struct moment last[CLOCK_COUNT];
  if (number < 0 || number >= CLOCK_COUNT || number == NO_CLOCK) return *__errno_location() = EINVAL, -1;
  struct moment now, *before = &last[number];
  now.seconds = any_below(SECONDS_LIMIT, seconds_name);
  now.fraction = any_below(BILLION, fraction_name);
  if (!(SETTABLE_CLOCKS >> number & 1))
    __symrs_assume((now.seconds > before->seconds) |
                   ((now.seconds == before->seconds) & (now.fraction >= before->fraction)));
  if (STEADY_CLOCKS >> number & 1 && !(__symrs_is_concrete(slept[number]) && slept[number] == 0))
    __symrs_assume((now.seconds - before->seconds) * BILLION + now.fraction - before->fraction >= (long)slept[number]);
  slept[number] = 0;
  *result = *before = now;
  return 0;
}

int clock_gettime(int number, void *result) {
  return read_clock(number, result, "clock_gettime().tv_sec", "clock_gettime().tv_nsec");
}

int timespec_get(void *result, int base) {
  return base == 1 && read_clock(0, result, "timespec_get().tv_sec", "timespec_get().tv_nsec") == 0;
}

double difftime(long later, long earlier) { return (double)later - (double)earlier; }

unsigned sleep(unsigned seconds) { return note_sleep(seconds * BILLION), 0; }
int usleep(unsigned microseconds) { return note_sleep(microseconds * 1000L), 0; }
