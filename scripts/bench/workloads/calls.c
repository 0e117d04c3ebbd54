/* Deep calls: single, nested and mutual recursion. */
#include "workload.h"

#define ROUNDS 80

static uint16_t moves;

static NOINLINE uint16_t fibonacci(uint16_t n) {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

static NOINLINE uint16_t ackermann(uint16_t m, uint16_t n) {
  if (m == 0) return n + 1;
  return ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}

static NOINLINE void move_disc(uint8_t from, uint8_t to) { moves += 3 * from + to; }

static NOINLINE void hanoi(uint8_t discs, uint8_t from, uint8_t to, uint8_t spare) {
  if (discs == 0) return;
  hanoi(discs - 1, from, spare, to);
  move_disc(from, to);
  hanoi(discs - 1, spare, to, from);
}

static uint16_t male(uint16_t n);

static NOINLINE uint16_t female(uint16_t n) { return n == 0 ? 1 : n - male(female(n - 1)); }

static NOINLINE uint16_t male(uint16_t n) { return n == 0 ? 0 : n - female(male(n - 1)); }

int main(void) {
  for (uint16_t round = 0; round < ROUNDS; round++) {
    fold(fibonacci(19 + round % 3));
    fold(ackermann(3, 4 + round % 2));
    hanoi(12 + round % 2, 0, 1, 2);
    fold(moves);
    fold(female(40 + round % 5));
  }
  return verdict(0xf826fd5b);
}
