#include "fixture.h"

NOINIT uint16_t mode, rows[16];
volatile uint16_t columns[16];

void convert(void) {
  XYC = mode;
  for (uint8_t i = 0; i < 16; i++) (&X0R)[i] = rows[i];
  for (uint8_t i = 0; i < 16; i++) columns[i] = (&Y0R)[i];
}

void byte_access(void) { SFR8(0x2C2) = 1; }
