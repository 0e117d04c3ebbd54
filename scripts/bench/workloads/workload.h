/*
 * Each workload folds its results into a checksum and exits with 0 if that is the expected one.
 * The expected values come from the same source built for the host, so only types of fixed width
 * carry results. Build with: m32c-elf-gcc -mcpu=m32c -msim -O2 NAME.c
 */
#include <stdint.h>
#include <stdio.h>

#define NOINLINE __attribute__((noinline))

static uint32_t checksum = 1;
static uint16_t random_state = 0xace1;

static inline void fold(uint32_t value) { checksum = checksum * 33 + value; }

static inline uint16_t next_random(void) {
  random_state ^= (uint16_t)(random_state << 7);
  random_state ^= random_state >> 9;
  random_state ^= (uint16_t)(random_state << 8);
  return random_state;
}

static int verdict(uint32_t expected) {
  printf("%s %08lx\n", checksum == expected ? "ok" : "wrong", (unsigned long)checksum);
  return checksum != expected;
}
