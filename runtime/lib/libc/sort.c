// qsort and bsearch. C leaves the order of equal elements open, and which of them a search finds,
// so each possibility that the program could tell apart is explored.
// Emitted tests hold a copy of this file, so it needs nothing but the intrinsics.
#include <stddef.h>
#include <symrs/intrinsics.h>

struct sorting {
  char *base;
  size_t size;
  int (*compare)(const void *, const void *);
  int (*compare_with)(const void *, const void *, void *);
  void *context;
};

static int either_way(const char *name) {
  unsigned char answer = 0;
  __symrs_havoc(&answer, sizeof answer, __SYMRS_SHAPE(answer), name);
  return answer != 0;
}

// Keeping two elements in order that hold the same loses no outcome, as nothing tells them apart.
static int comes_later(const struct sorting *sorting, size_t first, size_t second) {
  const char *left = sorting->base + first, *right = sorting->base + second;
  int order = sorting->compare ? sorting->compare(left, right) : sorting->compare_with(left, right, sorting->context);
  if ((order == 0) & !__symrs_are_alike(left, right, sorting->size))
    return either_way(sorting->compare ? "qsort() swaps a tie" : "qsort_r() swaps a tie");
  return order > 0;
}

// A merge sort of the elements' offsets, so the comparator sees the elements in their array, as C demands.
static void sort_offsets(const struct sorting *sorting, size_t *offsets, size_t *spare, size_t count) {
  if (count < 2) return;
  size_t half = count / 2, left = 0, right = half, done = 0;
  sort_offsets(sorting, offsets, spare, half);
  sort_offsets(sorting, offsets + half, spare, count - half);
  __builtin_memcpy(spare, offsets, half * sizeof *offsets);
  while (left < half) {
    if (right < count && comes_later(sorting, spare[left], offsets[right]))
      offsets[done++] = offsets[right++];
    else
      offsets[done++] = spare[left++];
  }
}

static void sort(struct sorting sorting, size_t count) {
  if (count < 2 || sorting.size == 0) return;
  // An array that can be too short fails here, before its length is split into values.
  (void)((volatile char *)sorting.base)[count * sorting.size - 1];
  count = __symrs_split(count);
  size_t size = sorting.size = __symrs_split(sorting.size);
  size_t *offsets = __symrs_allocate_managed(2 * count * sizeof *offsets + count * size);
  for (size_t i = 0; i < count; i++) offsets[i] = i * size;
  sort_offsets(&sorting, offsets, offsets + count, count);
  char *unsorted = __builtin_memcpy(offsets + 2 * count, sorting.base, count * size);
  for (size_t i = 0; i < count; i++) __builtin_memcpy(sorting.base + i * size, unsorted + offsets[i], size);
  __symrs_release_managed(offsets);
}

void qsort(void *base, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  sort((struct sorting){base, size, compare, 0, 0}, count);
}

void qsort_r(void *base, size_t count, size_t size, int (*compare)(const void *, const void *, void *), void *context) {
  sort((struct sorting){base, size, 0, compare, context}, count);
}

static void *any_match(const void *key, char *first, char *found, char *end, size_t size,
                       int (*compare)(const void *, const void *)) {
  while (found > first && compare(key, found - size) == 0) found -= size;
  while (found + size < end && compare(key, found + size) == 0 && either_way("bsearch() skips a match")) found += size;
  return found;
}

void *bsearch(const void *key, const void *base, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
  for (char *first = (char *)base; count;) {
    size_t half = __symrs_split(count) / 2;
    char *middle = first + half * size;
    int order = compare(key, middle);
    if (order == 0) return any_match(key, first, middle, first + count * size, size, compare);
    if (order < 0) {
      count = half;
    } else {
      count = __symrs_split(count - half - 1);
      first = (char *)base + __symrs_split(middle + size - (char *)base);
    }
  }
  return 0;
}
