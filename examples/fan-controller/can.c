/* CAN0 at 500 kbit/s. Slot 0 sends the status through buffer 0; slot 1 receives through buffer 1. */
#include "fan.h"
#include "m32c84.h"

#define STATUS_ID 0x300  /* Celsius, duty, rpm high, rpm low, alarms. */
#define COMMAND_ID 0x301 /* A duty, or AUTOMATIC. */

void can_init(void) {
  C0SLPR = SLEEP; /* 1 leaves sleep mode. */
  while (!(C0STR & STATE_RESET)) continue;
  C0BRP = 3; /* 16 quanta of four clocks. */
  C0CONR = FIELD(PTS, 6) | FIELD(PBS1, 3) | FIELD(PBS2, 3);

  C0CTLR1 = BANKSEL; /* Every bit of the identifier has to match. */
  C0GMR0 = 0x1F;
  C0GMR1 = 0x3F;
  C0CTLR1 = 0;

  C0SBS = FIELD(SBS0, 0) | FIELD(SBS1, 1);
  C0SLOT0_0 = STATUS_ID >> 6;
  C0SLOT0_1 = STATUS_ID & 0x3F;
  C0SLOT0_5 = 5;
  C0SLOT1_0 = COMMAND_ID >> 6;
  C0SLOT1_1 = COMMAND_ID & 0x3F;

  PSC = PSC_6; /* P7_6 is CAN0OUT. */
  PS1 = PS1_6;
  C0CTLR0 &= ~(RESET0 | RESET1);
  while (C0STR & STATE_RESET) continue;
  C0MCTL1 = RECREQ;
}

void can_send_status(void) {
  if (C0MCTL0 & TRMACTIVE) return;
  C0MCTL0 = 0;
  C0SLOT0_6 = celsius;
  C0SLOT0_7 = duty;
  C0SLOT0_8 = rpm >> 8;
  C0SLOT0_9 = rpm;
  C0SLOT0_10 = alarms;
  C0MCTL0 = TRMREQ;
}

void can_poll_command(void) {
  uint8_t wanted;

  if ((C0MCTL1 & (NEWDATA | INVALDATA)) != NEWDATA) return;
  C0MCTL1 = RECREQ;
  wanted = C0SLOT1_6;
  if ((C0SLOT1_5 & DLC_MASK) == 1 && (wanted <= 100 || wanted == AUTOMATIC)) manual_duty = wanted;
}
