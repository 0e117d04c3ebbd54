/* 32-bit arithmetic, and single and double precision floating point in software. */
#include "workload.h"

#define ROUNDS 900

static NOINLINE uint32_t greatest_common_divisor(uint32_t a, uint32_t b) {
  while (b != 0) {
    uint32_t remainder = a % b;
    a = b;
    b = remainder;
  }
  return a;
}

static NOINLINE uint32_t integer_root(uint32_t value) {
  uint32_t root = 0;
  for (uint32_t bit = 1UL << 30; bit != 0; bit >>= 2) {
    uint32_t trial = root + bit;
    root >>= 1;
    if (value < trial) continue;
    value -= trial;
    root += bit;
  }
  return root;
}

static NOINLINE uint16_t escape_time(float x, float y) {
  float real = 0, imaginary = 0;
  uint16_t steps = 0;
  for (; steps < 12 && real * real + imaginary * imaginary < 4; steps++) {
    float next = real * real - imaginary * imaginary + x;
    imaginary = 2 * real * imaginary + y;
    real = next;
  }
  return steps;
}

static NOINLINE double newton_root(double value) {
  double root = 16;
  for (uint8_t step = 0; step < 3; step++) root = (root + value / root) / 2;
  return root;
}

int main(void) {
  uint32_t seed = 12345;
  for (uint16_t round = 0; round < ROUNDS; round++) {
    for (uint8_t i = 0; i < 40; i++) {
      uint32_t previous = seed;
      seed = seed * 1664525 + 1013904223;
      fold(greatest_common_divisor(seed, previous >> 3));
      fold(integer_root(seed >> 1));
    }
    fold(escape_time((round % 20) * 0.125f - 2, (round % 17) * 0.0625f));
    fold((int32_t)(newton_root(round + 1) * 1000));
  }
  return verdict(0x61b5234c);
}
