/* Copies P1_0 to P0_0. */
#include "fixture.h"

int main(void) {
  full_speed();
  P0 = 0;
  PD0 = 1;
  for (;;) P0 = P1 & 1;
}
