/* Integer loops: a prime sieve, a bitwise CRC and a matrix product. */
#include "workload.h"

#define ROUNDS 200
#define SIEVE 6000
#define SIDE 16

static uint8_t composite[SIEVE];
static uint16_t left[SIDE][SIDE], right[SIDE][SIDE], product[SIDE][SIDE];

static NOINLINE uint16_t count_primes(void) {
  uint16_t count = 0;
  for (uint16_t i = 0; i < SIEVE; i++) composite[i] = 0;
  for (uint16_t i = 2; i < SIEVE; i++) {
    if (composite[i]) continue;
    count++;
    for (uint16_t multiple = i + i; multiple < SIEVE; multiple += i) composite[multiple] = 1;
  }
  return count;
}

static NOINLINE uint16_t crc16(uint16_t crc, uint16_t length) {
  for (uint16_t i = 0; i < length; i++) {
    crc ^= composite[i];
    for (uint8_t bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return crc;
}

static NOINLINE void multiply(void) {
  for (uint16_t row = 0; row < SIDE; row++)
    for (uint16_t column = 0; column < SIDE; column++) {
      uint16_t sum = 0;
      for (uint16_t k = 0; k < SIDE; k++) sum += (unsigned)left[row][k] * right[k][column];
      product[row][column] = sum;
    }
}

int main(void) {
  for (uint16_t round = 0; round < ROUNDS; round++) {
    fold(count_primes());
    fold(crc16(round, 2000));
    for (uint16_t i = 0; i < SIDE * SIDE; i++) {
      left[i / SIDE][i % SIDE] = next_random();
      right[i / SIDE][i % SIDE] = next_random();
    }
    multiply();
    for (uint16_t i = 0; i < SIDE; i++) fold(product[i][i]);
  }
  return verdict(0xcda6ae83);
}
