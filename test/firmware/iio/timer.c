/* Base timer, time measurement and waveform programs. Channels 0 to 3 use P11, and 4 to 7 P14. */
#include "fixture.h"

#define F1_UNDIVIDED (FIELD(BCK, 3) | FIELD(DIV, 31))
#define ONE_MHZ (FIELD(BCK, 3) | FIELD(DIV, 15))
#define TWO_PHASE (FIELD(BCK, 2) | FIELD(DIV, 31))
#define SET_RESET FIELD(MOD, 1)
#define PHASE_DELAYED FIELD(MOD, 2)
#define RISING FIELD(CTS, 1)
#define FALLING FIELD(CTS, 2)

volatile uint16_t captures[4];
volatile uint8_t capture_count;

/* P0_0 rises as the timer starts. */
static void start(uint8_t control) {
  PD0 = 3;
  G1BCR1 = BTS | control;
  P0 = 1;
}

static void prepare(uint8_t source) {
  full_speed();
  P0 = 0;
  G1BCR0 = source;
}

static void show_channels(uint8_t channels) {
  G1FE = channels;
  PS5 = channels & 0x0F;
  PS8 = channels >> 4;
}

static INTERRUPT void on_overflow(void) {
  IIO4IR = 0;
  P0 ^= 2;
}

/* P0_1 toggles at each base timer interrupt. */
static void count_overflows(uint8_t source, uint8_t control) {
  prepare(source);
  set_handler(VECTOR_IIO4, on_overflow);
  IIO4IE = IRLT;
  IIO4IE = IRLT | BT1E;
  IIO4IC = FIELD(ILVL, 2);
  enable_interrupts();
  start(control);
  for (;;) wait();
}

void overflow_15(void) { count_overflows(F1_UNDIVIDED, 0); }
void overflow_14(void) { count_overflows(F1_UNDIVIDED | IT, 0); }
void overflow_up_down(void) { count_overflows(F1_UNDIVIDED, FIELD(UD, 1)); }

void overflow_9(void) {
  G1BCR0 = F1_UNDIVIDED;
  G1POCR0 = BTRE;
  count_overflows(F1_UNDIVIDED, 0);
}

static void count_to_10(uint8_t source, uint8_t control) {
  prepare(source);
  G1PO0 = 10;
  start(RST1 | control);
}

void up(void) { count_to_10(ONE_MHZ, 0); }
void up_down(void) { count_to_10(ONE_MHZ, FIELD(UD, 1)); }
void reset_by_pin(void) { count_to_10(ONE_MHZ, RST2); }
void two_phase(void) { count_to_10(TWO_PHASE, FIELD(UD, 2)); }
void two_phase_halved(void) { count_to_10(FIELD(BCK, 2), FIELD(UD, 2)); }

/* A period of 100 us. */
void waveforms(void) {
  prepare(ONE_MHZ);
  G1PO0 = 98;
  G1PO1 = 30;
  G1POCR2 = SET_RESET;
  G1PO2 = 20;
  G1PO3 = 45;
  G1POCR4 = PHASE_DELAYED;
  G1PO4 = 10;
  G1POCR5 = INV | IVL;
  G1PO5 = 30;
  G1POCR6 = RLD;
  G1PO6 = 30;
  G1PO7 = 100;
  show_channels(0xFE);
  start(RST1);
}

static INTERRUPT void on_period(void) {
  IIO3IR = 0;
  G1PO0 += 10;
}

/* The handler runs between the match and the reset that it causes. */
void growing_period(void) {
  prepare(FIELD(BCK, 3) | FIELD(DIV, 30));
  G1PO0 = 18;
  G1PO1 = 1;
  show_channels(IFE0 | IFE1);
  set_handler(VECTOR_IIO3, on_period);
  IIO3IE = IRLT;
  IIO3IE = IRLT | PO10E;
  IIO3IC = FIELD(ILVL, 2);
  enable_interrupts();
  start(RST1);
}

static void measure(uint8_t channel) {
  IPS = IPS1;
  G1FS = channel;
  G1FE = channel | IFE4;
  start(0);
}

static INTERRUPT void on_capture(void) {
  IIO10IR = 0;
  if (capture_count < 4) captures[capture_count++] = G1TM6;
}

static void measure_on_6(uint8_t control) {
  prepare(ONE_MHZ);
  G1TPR6 = 2;
  G1PO4 = 400;
  G1TMCR6 = control;
  set_handler(VECTOR_IIO10, on_capture);
  IIO10IE = IRLT;
  IIO10IE = IRLT | TM16E;
  IIO10IC = FIELD(ILVL, 2);
  enable_interrupts();
  measure(FSC6);
}

void rising(void) { measure_on_6(RISING); }
void falling(void) { measure_on_6(FALLING); }
void both_edges(void) { measure_on_6(RISING | FALLING); }
void filtered(void) { measure_on_6(RISING | FIELD(DF, 2)); }
void prescaled(void) { measure_on_6(RISING | PR); }
void gated(void) { measure_on_6(RISING | GT); }
void gated_until_match(void) { measure_on_6(RISING | GT | GOC); }

/* DMA0 stores four captures of channel 3, with no interrupt. */
void capture_by_dma(void) {
  prepare(ONE_MHZ);
  G1TMCR3 = RISING;
  IIO0IE = TM13E;
  DM0SL = 0x80 | 0x19;
  __asm__ volatile(
      "ldc #0x106, dsa0\n ldc #_captures, dma0\n ldc #4, dct0\n"
      "nop\n nop\n nop\n nop\n nop\n nop\n ldc #0x05, dmd0");
  measure(FSC3);
}

void forget_the_clock(void) { G1BCR1 = BTS; }
