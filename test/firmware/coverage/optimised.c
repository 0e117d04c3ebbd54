/* flags: -O2 -g -gdwarf-2 */
#include "fixture.h"

volatile uint16_t left, total;

INLINE void bump(void) { total++; /* inlined */ }

/* Its loop begins at its first instruction. */
__attribute__((noinline)) void drain(void) {
  do bump();
  while (--left);
}

int main(void) {
  left = 50;
  drain();
  bump();
  return 0;
}
