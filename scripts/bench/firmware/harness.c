/*
 * Runs a workload on the chip, over and over, and tells of each pass on UART0. Pins choose what
 * else goes on, so that every variant runs the same code at the same addresses.
 */
#include "fixture.h"

#define WITH_INTERRUPTS 0x01 /* P1_0 */
#define WITH_PWM 0x02        /* P1_1 */
#define BAUD_DIVISOR 17      /* 117,647 baud, the nearest to 115,200. */

/* The workload's main: 0 if its checksum is right. */
int workload(void);

volatile uint32_t ticks, bytes_sent;
/* Start-up code must not set off its watchpoint. */
NOINIT volatile uint16_t spare_variable;

/* The workload prints its checksum, and links code that could ask for a heap or give up. */
int printf(const char *format, ...) { return 0; }
void *sbrk(int bytes) { return (void *)-1; }
void abort(void) { finished(); }

/* A place for breakpoints. It runs only after a pass, which shows that they were in force. */
__attribute__((noinline)) void spare_code(void) {
  __asm__ volatile(".rept 100\n nop\n .endr");
  spare_variable++;
}

static void say(const char *text) {
  for (; *text; text++) {
    while (!(U0C1 & TI)) {
    }
    U0TB = *text;
  }
  while (!(U0C1 & TI) || !(U0C0 & TXEPT)) {
  }
}

static INTERRUPT void on_tick(void) { ticks++; }
static INTERRUPT void on_uart_ready(void) { U1TB = (uint8_t)bytes_sent++; }

/* Timer A0 at 10 kHz, and UART1 sending without a pause. */
static void start_interrupts(void) {
  set_handler(VECTOR_TA0, on_tick);
  set_handler(VECTOR_S1T, on_uart_ready);
  TA0 = 3200 - 1;
  TA0IC = FIELD(ILVL, 3);
  U1MR = FIELD(SMD, 5);
  U1C0 = CRD;
  U1BRG = BAUD_DIVISOR - 1;
  U1C1 = TE;
  S1TIC = FIELD(ILVL, 2);
  PS0 = PS0_7;
  TABSR = TA0S;
  U1TB = 0;
  enable_interrupts();
}

/* A byte takes 17/20 of a tick. */
static int interrupts_kept_pace(void) {
  int32_t lead = bytes_sent * BAUD_DIVISOR - ticks * 20;
  return ticks > 0 && lead > -60 && lead < 60;
}

/* 1 MHz on P11_1, high for a quarter of the time. */
static void start_pwm(void) {
  G1BCR0 = FIELD(BCK, 3) | FIELD(DIV, 31);
  G1PO0 = 32 - 2;
  G1PO1 = 8;
  G1FE = 0x02;
  PS5 = 0x02;
  G1BCR1 = BTS | RST1;
}

int main(void) {
  uint8_t variant = P1;
  full_speed();
  U0MR = FIELD(SMD, 5);
  U0C0 = CRD;
  U0BRG = 0;
  U0C1 = TE;
  if (variant & WITH_PWM) start_pwm();
  if (variant & WITH_INTERRUPTS) start_interrupts();
  say(variant & WITH_PWM ? "begin pwm\n"
      : variant & WITH_INTERRUPTS ? "begin interrupts\n"
                                  : "begin alone\n");

  int is_right = workload() == 0;
  disable_interrupts();
  if (variant & WITH_INTERRUPTS) is_right &= interrupts_kept_pace();
  say(is_right ? "passed\n" : "wrong\n");
  spare_code();

  /* A software reset, so that the next pass starts with fresh variables. */
  PRCR = PRC1;
  PM0 |= PM03;
  return 0;
}
