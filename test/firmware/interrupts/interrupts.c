#include "fixture.h"

/* Set by the test. */
NOINIT uint8_t control, select;

volatile uint8_t order[8], count;
volatile uint8_t seen[4];

INLINE void note(uint8_t id) {
  order[count & 7] = id;
  count++;
}

static INTERRUPT void on_int0(void) { note(VECTOR_INT0); }
static INTERRUPT void on_int1(void) { note(VECTOR_INT1); }
static INTERRUPT void on_int2(void) { note(VECTOR_INT2); }
static INTERRUPT void on_int5(void) { note(VECTOR_INT5); }
static INTERRUPT void on_key(void) { note(VECTOR_KUP); }
static INTERRUPT void on_ta0(void) { note(VECTOR_TA0); }
static INTERRUPT void on_nmi(void) { note(0xF8); }

static void install(void) {
  full_speed();
  set_handler(VECTOR_INT0, on_int0);
  set_handler(VECTOR_INT1, on_int1);
  set_handler(VECTOR_INT2, on_int2);
  set_handler(VECTOR_INT5, on_int5);
  set_handler(VECTOR_KUP, on_key);
  set_handler(VECTOR_TA0, on_ta0);
  set_fixed_handler(FIXED_NMI, on_nmi);
}

/* Until the test raises P0_0. */
static void await_go(void) {
  while (!(P0 & P0_0)) {}
}

void int0(void) {
  install();
  IFSR = select;
  INT0IC = control;
  enable_interrupts();
}

void priorities(void) {
  install();
  INT0IC = INT1IC = INT5IC = KUPIC = FIELD(ILVL, 3);
  INT2IC = FIELD(ILVL, 5);
  await_go();
  enable_interrupts();
}

void above_ipl_3(void) {
  install();
  INT0IC = FIELD(ILVL, 3);
  INT1IC = FIELD(ILVL, 4);
  set_ipl(3);
  enable_interrupts();
  await_go();
  set_ipl(2);
}

void enable_late(void) {
  install();
  enable_interrupts();
  await_go();
  INT0IC |= FIELD(ILVL, 1);
  INT1IC = FIELD(ILVL, 1);
  INT2IC = FIELD(ILVL, 1) | IR;
}

static INTERRUPT void nesting_int0(void) {
  enable_interrupts();
  await_go();
  note(VECTOR_INT0);
}

void nesting(void) {
  install();
  set_handler(VECTOR_INT0, nesting_int0);
  INT0IC = INT1IC = FIELD(ILVL, 2);
  INT2IC = FIELD(ILVL, 3);
  enable_interrupts();
}

void keys(void) {
  install();
  P10 = PD10 = control;
  PSC = select;
  KUPIC = FIELD(ILVL, 1);
  enable_interrupts();
}

void wait_above_2(void) {
  install();
  INT0IC = FIELD(ILVL, 2);
  INT1IC = FIELD(ILVL, 3);
  RLVL = FIELD(RLVL, 2);
  set_ipl(2);
  enable_interrupts();
  wait();
  note(1);
}

/* Handlers that start with no prologue, for timing and for reading the flags. */
void bare_handler(void), fast_handler(void);
volatile uint16_t handler_flg;
__asm__(".global _bare_handler, _fast_handler\n"
        "_bare_handler: stc flg, _handler_flg\n inc.b _count\n reit\n"
        "_fast_handler: stc flg, _handler_flg\n inc.b _count\n freit");

void bare(void) {
  full_speed();
  set_handler(VECTOR_INT0, bare_handler);
  __asm__ volatile("ldc #_fast_handler, vct");
  RLVL = select;
  INT0IC = INT1IC = control;
  if (!(P0 & P0_0)) INT1IC = 0;
  enable_interrupts();
}

/* The match comes before the instruction and returns to it, so the handler turns it off. */
static INTERRUPT void on_match(void) {
  note(AIER);
  AIER &= AIER - 1;
}

__attribute__((noinline)) void first(void) { note(0xA); }
__attribute__((noinline)) void second(void) { note(0xB); }
__attribute__((noinline)) void third(void) { note(0xC); }

static uint32_t address_of(handler_t function) {
  union { handler_t function; uint32_t address; } both = {function};
  return both.address;
}

void address_match(void) {
  set_fixed_handler(FIXED_ADDRESS_MATCH, on_match);
  RMAD0 = address_of(first);
  RMAD3 = address_of(second);
  RMAD7 = address_of(third);
  AIER = AIER0 | AIER7;
  first();
  second();
  third();
}

void masked_timer(void) {
  install();
  TA0 = 32 - 1;
  TA0IC = FIELD(ILVL, 1);
  TABSR = TA0S;
  await_go();
  TABSR = 0;
  enable_interrupts();
}

static INTERRUPT void on_iio4(void) {
  note(IIO4IR);
  if (select) IIO4IR &= ~BT1R;
}

/* The base timer overflows every 65536 cycles of f1. */
void base_timer(void) {
  full_speed();
  set_handler(VECTOR_IIO4, on_iio4);
  IIO4IE = control & IRLT;
  IIO4IE = control;
  IIO4IC = FIELD(ILVL, 1);
  G1BCR0 = FIELD(BCK, 3) | FIELD(DIV, 31);
  G1BCR1 = BTS;
  enable_interrupts();
  await_go();
  IIO4IE |= BT1E;
}

/* A start condition on either bus requests vector 40, if IFSR6 picks that channel. */
void shared_vector(void) {
  IFSR = select;
  U0SMR = U3SMR = IICM;
  U0MR = U3MR = FIELD(SMD, 2) | CKDIR;
}
