#include "fixture.h"

enum { SINGLE = 1, REPEAT = 3, WORDS = 4, FROM_MEMORY = 8 };
enum { SOFTWARE = 0, FALLING_EDGE = 1, TIMER_A0 = 3, UART0_TRANSMIT = 0x0E, UART0_RECEIVE = 0x0F };
enum { DMA0_IIO0 = 0x19, DMA1_CAN0 = 0x1B };

#define LDC(value, name) __asm__ volatile("ldc %0, " #name ::"i"(value) : "memory")
#define LDC_FROM(variable, name) __asm__ volatile("ldc _" #variable ", " #name ::: "memory")
#define SET_UP(i, memory, fixed, units)                                                           \
  LDC(memory, dma##i); LDC(memory, dra##i); LDC(fixed, dsa##i); LDC(units, dct##i); LDC(units, drc##i)

/* Set by the test. */
NOINIT uint16_t mode, source;
NOINIT uint32_t memory_address, fixed_address;

volatile uint16_t words[4] = {0x2211, 0x4433, 0x6655, 0x8877};
volatile uint16_t copy[4], fixed = 0xBEEF, ends;
volatile uint8_t text[4] = "DMA!";

static INTERRUPT void on_end(void) { ends++; }

/* Three units between `words` and `fixed`, on DMA0. */
void three_units(void) {
  full_speed();
  set_handler(VECTOR_DM0, on_end);
  DM0IC = FIELD(ILVL, 1);
  DM0SL = DRQ | source;
  SET_UP(0, words, &fixed, 3);
  LDC_FROM(mode, dmd0);
  enable_interrupts();
}

/* One software request, between two marks that a test can time. */
void one_request(void) {
  full_speed();
  DM1SL = DRQ | SOFTWARE;
  LDC_FROM(memory_address, dma1);
  LDC_FROM(fixed_address, dsa1);
  LDC(1, dct1);
  LDC_FROM(mode, dmd0);
  PD0 = 0xFF;
  P0 = 1;
  DM1SL |= DSR | DRQ;
  P0 = 0;
}

/* Timer A0 paces the bytes of `words` out to port P0, a microsecond apart, for ever. */
void pattern(void) {
  full_speed();
  PD0 = 0xFF;
  DM0SL = DRQ | TIMER_A0;
  SET_UP(0, words, 0x3E0, 4);
  LDC(REPEAT | FROM_MEMORY, dmd0);
  TA0 = 32 - 1;
  TABSR = TA0S;
}

void pattern_with_bus(void) {
  PRCR = PRC1;
  PM0 |= PM00;
  pattern();
}

/* One request starts all four channels, and each takes a byte of `text` to the CRC circuit. */
void four_channels(void) {
  full_speed();
  DM0SL = DM1SL = DM2SL = DM3SL = DRQ | TIMER_A0;
  SET_UP(0, text, 0x37E, 1);
  SET_UP(1, text + 1, 0x37E, 1);
  __asm__ volatile("fset b\n"
                   "mov.w #1, r0\n mov.w #5, r2\n mov.l #_text + 2, a0\n ldc #0x37E, sb\n"
                   "mov.w #1, r1\n mov.w #6, r3\n mov.l #_text + 3, a1\n ldc #0x37E, fb\n"
                   "fclr b\n ldc #_words, svp\n ldc #_copy, vct");
  LDC((SINGLE | FROM_MEMORY) * 0x11, dmd0);
  LDC((REPEAT | FROM_MEMORY) * 0x11, dmd1);
  TA0 = 32000 - 1;
  TABSR = TA0S;
  while (!(DM3IC & IR)) {}
}

/* DMA0 feeds UART0 and DMA1 empties it, while the CPU waits. The test wires TxD0 to RxD0. */
void uart_loop(void) {
  full_speed();
  PS0 = PS0_3;
  U0MR = FIELD(SMD, 5);
  U0C0 = CRD;
  U0BRG = 1;
  U0C1 = TE | RE;
  DM0SL = DRQ | UART0_TRANSMIT;
  DM1SL = DRQ | UART0_RECEIVE;
  SET_UP(0, text + 1, 0x36A, 3);
  SET_UP(1, copy, 0x36E, 4);
  LDC((SINGLE | FROM_MEMORY) | SINGLE << 4, dmd0);
  U0TB = text[0];
  set_handler(VECTOR_DM1, on_end);
  DM1IC = FIELD(ILVL, 1);
  enable_interrupts();
  wait();
}

/* Each rising edge at INPC13 is timed, and DMA0 logs the time. Nothing clears TM13R. */
void log_captures(void) {
  full_speed();
  G1BCR0 = FIELD(BCK, 3) | FIELD(DIV, 31);
  G1TMCR3 = FIELD(CTS, 1);
  G1FS = FSC3;
  G1FE = IFE3;
  IIO0IE = TM13E;
  DM0SL = DRQ | DMA0_IIO0;
  SET_UP(0, copy, 0x106, 4);
  LDC(SINGLE | WORDS, dmd0);
  G1BCR1 = BTS;
}

/* DMA1 logs the first data byte of each frame that slot 0 receives, at 500 kbit/s. */
void log_frames(void) {
  full_speed();
  C0SLPR = SLEEP;
  C0BRP = 3;
  C0CONR = FIELD(PTS, 6) | FIELD(PBS1, 3) | FIELD(PBS2, 3);
  C0CTLR1 = INTSEL;
  C0SIMKR = SIM0;
  PSC = PSC_6;
  PS1 = PS1_6;
  C0CTLR0 &= ~(RESET0 | RESET1);
  while (C0STR & STATE_RESET) {}
  C0MCTL0 = RECREQ;
  IIO9IE = CAN00E;
  DM1SL = DRQ | DMA1_CAN0;
  SET_UP(1, copy, 0x1E6, 4);
  LDC(SINGLE << 4, dmd0);
}

/* Sets up DMA2 and requests a transfer with no jump between, all while bank 1 is selected. */
void request_from_bank_1(void) {
  __asm__ volatile("fset b\n ldc #_fixed, sb\n mov.l #_copy, a0\n ldc #5, dmd1\n mov.w #4, r3\n"
                   "1: mov.w #1, r0\n or.b #0xA0, 0x37A\n nop\n adjnz.w #-1, r3, 1b\n fclr b");
}

/* Each transfer writes DSR, and so asks for the next. */
void endless(void) {
  static uint8_t request = DRQ | DSR;
  DM0SL = DRQ | SOFTWARE;
  SET_UP(0, &request, 0x378, 1);
  LDC(REPEAT | FROM_MEMORY, dmd0);
  DM0SL = DRQ | DSR;
  for (;;) ends++;
}

void broken_rules(void) {
  DM0SL = FALLING_EDGE;
  DM1SL = DRQ | 0x19;
  LDC(SINGLE | 2 << 4, dmd0);
  DM0SL = DRQ | TIMER_A0;
  RLVL = FSIT;
  LDC(SINGLE, dmd1);
}
