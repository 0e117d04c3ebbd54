/* Sorting through function pointers: quicksort and heapsort, each with three orderings. */
#include "workload.h"

#define ROUNDS 200
#define COUNT 600

typedef int (*ordering)(uint16_t, uint16_t);

static uint16_t items[COUNT];

static int ascending(uint16_t a, uint16_t b) { return a < b ? -1 : a > b; }

static int descending(uint16_t a, uint16_t b) { return ascending(b, a); }

static int by_low_byte(uint16_t a, uint16_t b) {
  int order = (uint8_t)a - (uint8_t)b;
  return order ? order : ascending(a, b);
}

static NOINLINE void swap(uint16_t i, uint16_t j) {
  uint16_t item = items[i];
  items[i] = items[j];
  items[j] = item;
}

static NOINLINE void quicksort(uint16_t start, uint16_t end, ordering compare) {
  if (end - start < 2) return;
  uint16_t split = start;
  for (uint16_t i = start + 1; i < end; i++)
    if (compare(items[i], items[start]) < 0) swap(++split, i);
  swap(start, split);
  quicksort(start, split, compare);
  quicksort(split + 1, end, compare);
}

static NOINLINE void sift(uint16_t parent, uint16_t end, ordering compare) {
  for (uint16_t child; (child = 2 * parent + 1) < end; parent = child) {
    if (child + 1 < end && compare(items[child], items[child + 1]) < 0) child++;
    if (compare(items[parent], items[child]) >= 0) return;
    swap(parent, child);
  }
}

static NOINLINE void heapsort(uint16_t start, uint16_t end, ordering compare) {
  for (uint16_t i = end / 2; i > start; i--) sift(i - 1, end, compare);
  while (--end > start) {
    swap(start, end);
    sift(start, end, compare);
  }
}

static ordering volatile orderings[] = {ascending, descending, by_low_byte};
static void (*volatile sorts[])(uint16_t, uint16_t, ordering) = {quicksort, heapsort};

int main(void) {
  for (uint16_t round = 0; round < ROUNDS; round++) {
    for (uint16_t i = 0; i < COUNT; i++) items[i] = next_random();
    sorts[round % 2](0, COUNT, orderings[round % 3]);
    for (uint16_t i = 0; i < COUNT; i++) fold(items[i]);
  }
  return verdict(0xbc2cfad6);
}
