/* flags: -O0 -g */
/* Programs to be debugged. A MARK is a label, so that a test can name one instruction. */
#include "fixture.h"

#define MARK(name) __asm__ volatile(".global _" #name "\n_" #name ":" ::: "memory")

volatile uint16_t ticks, laps, presses, source = 0x1234;
volatile uint16_t samples[8];
volatile uint8_t received;
NOINIT volatile uint16_t starts;

/* `on_overrun` writes one element too many. */
struct {
  uint16_t slots[4];
  uint16_t balance;
} volatile account = {{0}, 100};

INTERRUPT void on_tick(void) {
  ticks++;
}

INTERRUPT void on_press(void) {
  presses++;
}

INTERRUPT void on_byte(void) {
  received = U0RB;
  U0TB = received;
}

INTERRUPT void on_overrun(void) {
  if (++ticks <= 5) account.slots[ticks - 1] = 0xDEAD;
}

INTERRUPT void on_trap(void) {
  laps++;
}

/* Every 100 us. */
static void start_timer(handler_t handler) {
  full_speed();
  set_handler(VECTOR_TA0, handler);
  TA0 = 3200 - 1;
  TA0IC = FIELD(ILVL, 3);
  TABSR = TA0S;
  enable_interrupts();
}

static void start_button(void) {
  set_handler(VECTOR_INT0, on_press);
  PUR2 = PU24;
  INT0IC = FIELD(ILVL, 2);
  enable_interrupts();
}

/* At 500 kbaud. */
static void start_uart(void) {
  U0MR = FIELD(SMD, 5);
  U0C0 = CRD;
  U0BRG = 3;
  U0C1 = TE | RE;
}

/* Each tick copies `source` to the next of `samples`, round and round. */
static void start_dma(void) {
  DM0SL = FIELD(DSEL, 3) | DRQ;
  __asm__ volatile("ldc #_source, dsa0\n ldc #_samples, dma0\n ldc #_samples, dra0\n"
                   "ldc #8, dct0\n ldc #8, drc0\n ldc #7, dmd0");
}

void count(void) {
  start_timer(on_tick);
  start_button();
  for (;;) {
    MARK(lap);
    __asm__ volatile("inc.w _laps");
    MARK(after_write);
    __asm__ volatile("mov.w _source, r0" ::: "r0");
    MARK(after_read);
    nop();
    MARK(lap_end);
  }
}

void dma_copies(void) {
  start_dma();
  start_timer(on_tick);
  for (;;) nop();
}

void sleeps(void) {
  start_button();
  for (;;) {
    MARK(at_wait);
    wait();
  }
}

void dozes(void) {
  start_timer(on_tick);
  for (;;) wait();
}

void stops_clock(void) {
  start_button();
  PRCR = PRC0;
  CM1 |= CM10;
  for (;;) nop();
}

void traps(void) {
  set_fixed_handler(FIXED_UND, on_trap);
  set_handler(VECTOR_BRK, on_trap);
  MARK(at_und);
  __asm__ volatile("und");
  MARK(at_brk);
  __asm__ volatile("brk");
}

void sets_debug_flag(void) {
  __asm__ volatile("fset d\n nop\n nop\n nop");
}

void saves_flags(void) {
  MARK(at_pushc);
  __asm__ volatile("pushc flg\n pop.w _laps");
}

void fills(void) {
  __asm__ volatile("mov.l #0x1000, a1\n mov.w #2000, r3\n mov.w #0x55AA, r0" ::: "a1", "r3", "r0");
  MARK(at_sstr);
  __asm__ volatile("sstr.w");
}

void jumps_to_blank_flash(void) {
  __asm__ volatile("jmp.a 0xF90000");
}

void leaves_byte_unread(void) {
  full_speed();
  start_uart();
  while (!(U0C1 & RI)) nop();
}

void starts_watchdog(void) {
  start_timer(on_tick);
  WDTS = 0;
}

void corrupts(void) {
  start_timer(on_overrun);
  while (ticks < 50) laps++;
}

/* Interrupts, DMA, the UART, a pin, WAIT, and a software reset every 40 ticks. */
void does_everything(void) {
  starts++;
  start_dma();
  start_timer(on_tick);
  start_button();
  start_uart();
  set_handler(VECTOR_S0R, on_byte);
  S0RIC = FIELD(ILVL, 4);
  PD0 = 0xFF;
  while (ticks < 40) {
    source = ++laps + presses;
    P0 = ticks;
    if (laps % 64 == 0) wait();
  }
  PRCR = PRC1;
  PM0 |= PM03;
}

/* Programs one word of flash block A in EW mode 1. */
void writes_flash(void) {
  FMR0 = 0;
  FMR0 = FMR01;
  FMR1 = 0;
  FMR1 = FMR11;
  MARK(before_programming);
  *(volatile uint16_t *)0xF000 = 0x40;
  *(volatile uint16_t *)0xF000 = 0xBEEF;
  FMR0 = 0;
}
