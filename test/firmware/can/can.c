/* CAN programs. At 32 MHz they run the bus at 500 kbit/s: 16 quanta of four clocks. */
#include "fixture.h"

#define MCTL(slot) ((&C0MCTL0)[slot])
#define SLOT_BIT(slot) (0x8000u >> (slot))
#define WINDOW (&C0SLOT0_0)
#define LOG_SIZE 8

/* Set by tests. */
NOINIT volatile uint16_t own_id;
NOINIT volatile uint8_t half_rate;

volatile uint16_t results[LOG_SIZE];
volatile uint8_t log_count;
volatile uint8_t slot_copy[16];

static void note(uint16_t value) {
  if (log_count < LOG_SIZE) results[log_count++] = value;
}

static void configure(void) {
  full_speed();
  C0SLPR = SLEEP;
  while (!(C0STR & STATE_RESET)) {}
  C0BRP = half_rate == 1 ? 7 : 3;
  C0CONR = FIELD(PTS, 6) | FIELD(PBS1, 3) | FIELD(PBS2, 3);
  C0CTLR1 = BANKSEL;
  for (uint8_t i = 0; i < 5; i++) (&C0GMR0)[i] = (&C0LMAR0)[i] = (&C0LMBR0)[i] = 0xFF;
  C0CTLR1 = 0;
  PSC = PSC_6;
  PS1 = PS1_6;
}

static void go(void) {
  C0CTLR0 &= ~(RESET0 | RESET1);
  while (C0STR & STATE_RESET) {}
}

static void set_id(uint8_t slot, uint16_t id, uint8_t length) {
  C0SBS = slot;
  C0SLOT0_0 = id >> 6;
  C0SLOT0_1 = id & 0x3F;
  C0SLOT0_5 = length;
}

/* 0x12345678 is SID 0x48D and EID 0x05678. */
static void set_extended_id(uint8_t slot, uint8_t length) {
  C0IDR |= SLOT_BIT(slot);
  set_id(slot, 0x48D, length);
  C0SLOT0_2 = 0x1;
  C0SLOT0_3 = 0x59;
  C0SLOT0_4 = 0x38;
}

static void listen_to(uint8_t slot, uint16_t id) {
  set_id(slot, id, 0);
  MCTL(slot) = RECREQ;
}

static void send_byte(uint8_t slot, uint16_t id, uint8_t byte) {
  set_id(slot, id, 1);
  C0SLOT0_6 = byte;
  MCTL(slot) = TRMREQ;
}

static void await(uint8_t slot) {
  while (!(MCTL(slot) & NEWDATA)) {}
}

static void copy_slot(uint8_t slot) {
  C0SBS = FIELD(SBS1, slot);
  for (uint8_t i = 0; i < 16; i++) slot_copy[i] = (&C0SLOT1_0)[i];
}

static void open_global_mask(void) {
  C0CTLR1 = BANKSEL;
  for (uint8_t i = 0; i < 5; i++) (&C0GMR0)[i] = 0;
  C0CTLR1 = 0;
}

void send_one(void) {
  configure();
  go();
  send_byte(3, 0x014, 0x01);
}

void send_extended(void) {
  configure();
  go();
  set_extended_id(0, 8);
  for (uint8_t i = 0; i < 8; i++) WINDOW[6 + i] = 0x11 * i;
  MCTL(0) = TRMREQ;
}

void send_three(void) {
  configure();
  send_byte(9, 0x001, 9);
  send_byte(2, 0x7FF, 2);
  send_byte(5, 0x300, 5);
  go();
}

void send_single_shot(void) {
  configure();
  C0SSCTLR = SSC3;
  send_byte(3, 0x400, 0x01);
  go();
}

void send_unrouted(void) {
  configure();
  PS1 = 0;
  go();
  send_byte(0, 0x014, 0x01);
}

void receive_one(void) {
  configure();
  C0CTLR0 |= FIELD(TSPRE, 2);
  listen_to(4, 0x6F3);
  go();
  await(4);
  copy_slot(4);
  C0AFS = *(volatile uint16_t *)&C0SLOT1_0;
  note(C0AFS);
}

void receive_extended(void) {
  configure();
  listen_to(0, 0x48D);
  set_extended_id(1, 0);
  MCTL(1) = RECREQ;
  go();
  await(1);
  copy_slot(1);
}

/* Slots 1 and 2 take 0x12x, slot 14 any ID that ends in 0x05, and slot 15 only 0x700. */
void masks(void) {
  configure();
  C0CTLR1 = BANKSEL;
  C0GMR1 = SID5M | SID4M;
  C0LMAR0 = SID7M | SID6M;
  C0CTLR1 = 0;
  listen_to(1, 0x120);
  listen_to(2, 0x120);
  listen_to(14, 0x005);
  listen_to(15, 0x700);
  go();
}

void basic_can(void) {
  configure();
  C0CTLR0 |= BASICCAN;
  listen_to(14, 0x222);
  listen_to(15, 0x222);
  go();
}

/* Slot 0 answers by itself, slot 1 is locked, and slot 2 asks. */
void remote_frames(void) {
  configure();
  set_id(0, 0x100, 2);
  C0SLOT0_6 = 0xAB;
  C0SLOT0_7 = 0xCD;
  MCTL(0) = RECREQ | REMOTE;
  set_id(1, 0x101, 0);
  MCTL(1) = RECREQ | REMOTE | RSPLOCK;
  set_id(2, 0x102, 3);
  MCTL(2) = TRMREQ | REMOTE;
  go();
}

static void talk_to_itself(uint8_t mode) {
  configure();
  C0MDR = mode;
  C0CTLR0 |= LOOPBACK;
  listen_to(7, 0x055);
  go();
  send_byte(0, 0x055, 0x99);
}

void loopback(void) { talk_to_itself(0); }
void self_test(void) { talk_to_itself(2); }

void monitor(void) {
  configure();
  C0MDR = 1;
  open_global_mask();
  listen_to(0, 0);
  go();
}

static INTERRUPT void on_receive(void) {
  IIO9IR = 0;
  note(0x100 | (C0STR & MBOX_MASK));
}

static INTERRUPT void on_send(void) {
  IIO10IR = 0;
  note(0x200 | (C0STR & MBOX_MASK));
}

static INTERRUPT void on_error(void) {
  IIO11IR = 0;
  note(0x300 | C0EISTR);
  C0EISTR = 0;
}

static void enable_can_interrupts(uint8_t errors) {
  set_handler(VECTOR_CAN0, on_receive);
  set_handler(VECTOR_CAN1, on_send);
  set_handler(VECTOR_CAN2, on_error);
  IIO9IE = IIO10IE = IIO11IE = IRLT;
  IIO9IE = IIO10IE = IIO11IE = IRLT | CAN00E;
  CAN0IC = CAN1IC = CAN2IC = FIELD(ILVL, 3);
  C0SIMKR = SIM1 | SIM6;
  C0EIMKR = errors;
  enable_interrupts();
}

static void listen_and_send(uint8_t control1, uint8_t errors) {
  configure();
  C0CTLR1 = control1;
  enable_can_interrupts(errors);
  listen_to(1, 0x111);
  listen_to(2, 0x222);
  go();
  send_byte(6, 0x066, 0);
}

void separate_interrupts(void) { listen_and_send(INTSEL, BEIM); }
void combined_interrupts(void) { listen_and_send(0, 0); }
void state_interrupts(void) { listen_and_send(INTSEL, EPIM | BOIM); }

/* Answers each frame with the next identifier and its bytes inverted. */
void echo(void) {
  configure();
  open_global_mask();
  listen_to(0, 0);
  C0IDR = IDE1 | IDE3;
  listen_to(1, 0);
  go();
  for (;;) {
    for (uint8_t slot = 0; slot < 2; slot++) {
      if (!(MCTL(slot) & NEWDATA)) continue;
      MCTL(slot) = RECREQ;
      MCTL(slot + 2) = 0;
      C0SBS = slot | FIELD(SBS1, slot + 2);
      for (uint8_t i = 0; i < 14; i++) (&C0SLOT1_0)[i] = i < 6 ? WINDOW[i] : ~WINDOW[i];
      (&C0SLOT1_0)[slot ? 4 : 1]++;
      MCTL(slot + 2) = TRMREQ;
    }
  }
}

/* Sends `own_id` as soon as the bus is there, and keeps whatever else comes. */
void contend(void) {
  configure();
  open_global_mask();
  listen_to(1, 0);
  send_byte(0, own_id & 0x7FF, own_id >> 11);
  go();
}

static INTERRUPT void on_wake(void) {}

void sleep_until_traffic(void) {
  configure();
  IPS = IPS3;
  listen_to(0, 0x123);
  go();
  while (C0TSR < 20) {}
  C0CTLR0 |= RESET0 | RESET1;
  C0SLPR = 0;
  set_handler(VECTOR_INT1, on_wake);
  INT1IC = FIELD(ILVL, 3);
  enable_interrupts();
  wait();
  INT1IC = 0;
  C0SLPR = SLEEP;
  go();
  await(0);
}

void break_rules(void) {
  C0BRP = 9;
  C0SLPR = SLEEP;
  note(C0BRP);
  configure();
  listen_to(0, 0);
  C0IDR = IDE0;
  C0CTLR0 = RESET0;
  C0CTLR0 = 0;
  C0CTLR0 = LOOPBACK;
  MCTL(1) = TRMREQ | RECREQ;
}

/* For several chips: passes a count round by UART0, and shows each step on P0_0. */
void relay(void) {
  full_speed();
  PD0 = 1;
  PS0 = PS0_3;
  U0MR = 5;
  U0C0 = 0x10;
  U0BRG = 16;
  U0C1 = TE | RE;
  if (own_id == 0) U0TB = 1;
  while (log_count < 4) {
    while (!(U0C1 & RI)) {}
    uint8_t count = U0RB;
    note(count | (P1 & 1) << 8);
    P0 ^= 1;
    U0TB = count + 1;
  }
}
