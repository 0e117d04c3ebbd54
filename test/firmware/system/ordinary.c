/* flags: -O0 */
/* Firmware as it is commonly written: bit by bit, unoptimised, and with nothing set that need not be. */
#include "fixture.h"

#define BIT(op, bit, address) __asm__ volatile(#op " " #bit ", " #address ::: "memory")
#define BLOCK_A ((volatile uint16_t *)0xF000)
#define STACK_WORDS 64

volatile uint16_t ticks, laps[2], status;
uint16_t stacks[2][STACK_WORDS];
uint16_t *other_sp;

/* From a 10 MHz crystal to 30 MHz, and the sub clock besides. */
static void start_clocks(void) {
  BIT(bset, 1, 0x0A);
  PM0 = 0;
  BIT(bclr, 1, 0x0A);
  BIT(bset, 0, 0x0A);
  CM0 &= ~CM07;
  CM2 &= ~CM21;
  CM1 &= ~CM17;
  MCD = 0x12;
  SFR16(0x26) = 0x0253;
  SFR16(0x26) = 0x02D3;
  BIT(bset, 7, 0x07);
  CM0 |= CM04;
  BIT(bclr, 0, 0x0A);
  BIT(bset, 2, 0x0A);
  BIT(bset, 1, 0x3C7);
}

/* A tick of 1 ms. */
static void start_tick(handler_t handler) {
  set_handler(VECTOR_TA0, handler);
  TA0 = 30000 - 1;
  TA0IC |= 1;
  TABSR |= TA0S;
}

/* The tick moves its frame from ISP to the task's stack, where INT #32 puts its own, and switches. */
void preempt(void), yield(void);
__asm__("_preempt: inc.w _ticks\n fset b\n pop.w r0\n pop.w r1\n pop.w r2\n"
        "fset u\n push.w r2\n push.w r1\n push.w r0\n fclr b\n"
        "_yield: pushm r0, r1, r2, r3, a0, a1, sb, fb\n"
        "stc sp, a0\n ldc _other_sp, sp\n mov.l a0, _other_sp\n"
        "popm r0, r1, r2, r3, a0, a1, sb, fb\n reit");

void busy_task(void) {
  for (;;) laps[0] = ticks;
}

void polite_task(void) {
  for (;;) {
    laps[1]++;
    __asm__ volatile("int #32");
  }
}

void two_tasks(void) {
  start_clocks();
  set_handler(32, yield);
  start_tick(preempt);
  /* The first frame of one task, with U and I set; then the other becomes the present one. */
  __asm__ volatile("ldc #0x80, flg\n ldc #_stacks + 128, sp\n"
                   "push.w #0xC0\n push.l #_polite_task\n pushm r0, r1, r2, r3, a0, a1, sb, fb\n"
                   "stc sp, _other_sp\n ldc #_stacks + 256, sp\n fset i\n jmp.a _busy_task");
}

static INTERRUPT void on_tick(void) {
  ticks++;
  WDTS = 0xFF;
}

/* Tests for work with interrupts off, and enables them in the instruction before WAIT. */
void idle_loop(void) {
  full_speed();
  WDC |= WDC7;
  start_tick(on_tick);
  for (;;) {
    disable_interrupts();
    if (ticks == 5) return;
    __asm__ volatile("fset i\n wait\n nop\n nop\n nop\n nop");
  }
}

static IN_RAM void rewrite_block_a(void) {
  BIT(bclr, 1, 0x57);
  BIT(bset, 1, 0x57);
  FMR0 &= ~FMR02;
  FMR0 |= FMR02;
  *BLOCK_A = 0x50;
  BLOCK_A[0x7FF] = 0x20;
  BLOCK_A[0x7FF] = 0xD0;
  while (!(FMR0 & FMR00)) WDTS = 0;
  *BLOCK_A = 0x40;
  *BLOCK_A = 0xCAFE;
  while (!(FMR0 & FMR00)) {}
  status = FMR0;
  *BLOCK_A = 0xFF;
  BIT(bclr, 1, 0x57);
}

void save_setting(void) {
  start_clocks();
  PRCR = PRC0 | PRC1;
  MCD = 0;
  PM1 |= PM12;
  rewrite_block_a();
  PM1 &= ~PM12;
  MCD = 0x12;
  PRCR = 0;
}
