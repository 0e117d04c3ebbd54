#include "start.h"

/* Set by the test: further bits of INVC0 and INVC1, and ICTB2. */
NOINIT volatile uint8_t control0, control1, thinning;

#define NEGATIVE_ON (DU0 | DV0 | DW0)
#define POSITIVE_ON (DUB0 | DVB0 | DWB0)
#define ALL_OFF (NEGATIVE_ON | POSITIVE_ON)

static INTERRUPT void ignore(void) {}

/* Timer B2 underflows every 1000 counts, and the dead time is 20. */
static void run(uint8_t modulation, uint8_t first, uint8_t second, handler_t handler) {
  full_speed();
  ICTB2 = thinning;
  DTT = 20;
  IDB0 = first;
  IDB1 = second;
  TA1MR = TA2MR = TA4MR = ONE_SHOT_MODE | MR2;
  TRGSR = TA1TGL | TA2TGL | TA4TGL;
  TB2 = 999;
  TA4 = 300, TA1 = 400, TA2 = 500;
  TA41 = 700, TA11 = 600, TA21 = 500;
  PRCR = PRC1;
  INVC1 = control1;
  INVC0 = INV02 | INV03 | modulation | control0;
  PSC = PSC_2;
  PSL1 = PSL1_3 | PSL1_4;
  PSL2 = PSL2_0;
  PS1 = PS1_2 | PS1_3 | PS1_4 | PS1_5;
  PS2 = PS2_0 | PS2_1;
  set_fixed_handler(FIXED_NMI, ignore);
  set_handler(VECTOR_TB2, handler);
  TB2IC = FIELD(ILVL, 3);
  start(TA1S | TA2S | TA4S | TB2S);
  idle();
}

void triangular(void) { run(0, NEGATIVE_ON, POSITIVE_ON, count_interrupt); }
void shoot_through(void) { run(0, NEGATIVE_ON, ALL_OFF & ~(DU1 | DUB1), count_interrupt); }

/* Figure 16.9: the positive side pulses, and after the first interrupt the negative side. */
static INTERRUPT void change_sides(void) { IDB0 = NEGATIVE_ON; }
void sawtooth(void) { run(INV06, POSITIVE_ON, ALL_OFF, change_sides); }

/* Figure 16.8 (a): new widths at each interrupt, and new output levels at the third. */
static INTERRUPT void next_widths(void) {
  interrupts++;
  TA41 = 700 - 100 * interrupts;
  TA4 = 300 + 100 * interrupts;
  if (interrupts == 3) IDB0 = IDB1 = NEGATIVE_ON;
}
void manual_example(void) { run(0, NEGATIVE_ON, POSITIVE_ON, next_widths); }
