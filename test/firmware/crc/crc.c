#include "fixture.h"

NOINIT uint16_t seed;
volatile uint16_t codes[2];

void manual_example(void) {
  CRCD = 0;
  CRCIN = 0x01;
  codes[0] = CRCD;
  CRCIN = 0x23;
  codes[1] = CRCD;
}

void check_string(void) {
  CRCD = seed;
  for (char digit = '1'; digit <= '9'; digit++) CRCIN = digit;
  codes[0] = CRCD;
}
