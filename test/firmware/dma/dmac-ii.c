#include "fixture.h"

/* The test fills these in. */
NOINIT uint16_t table[24], data[8], result[8];

volatile uint16_t ends, count_at_nmi = 0xFFFF;

INTERRUPT void on_end(void) { ends++; }
static INTERRUPT void on_nmi(void) { count_at_nmi = table[1]; }

/* Every falling edge of INT0 starts DMAC II on `table`. Interrupts stay disabled. */
void on_int0(void) {
  full_speed();
  set_fixed_handler(FIXED_NMI, on_nmi);
  set_handler(VECTOR_INT0, (handler_t)table);
  RLVL = DMAII;
  INT0IC = FIELD(ILVL, 7);
}
