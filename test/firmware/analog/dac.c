#include "fixture.h"

void two_levels(void) {
  PSL3 = PSL3_3 | PSL3_4;
  PUR2 = PU26;
  DA0 = 0x40;
  DA1 = 0xFF;
  DACON = DA0E | DA1E;
}

void ramp(void) {
  PSL3 = PSL3_3;
  DA0 = 0x80;
  DA1 = 0x80;
  DACON = DA0E;
  for (uint8_t level = 0xA0; level != 0; level += 0x20) DA0 = level;
  DACON = 0;
}
