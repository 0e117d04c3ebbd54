/* Runs two channels with the settings and the words that a test has put in memory. */
#include "fixture.h"

struct uart {
  uint8_t smr4, smr3, smr2, smr, mr, brg;
  uint16_t tb;
  uint8_t c0, c1;
  uint16_t rb;
};

#define UART(smr4) ((volatile struct uart *)&(smr4))

/* Channel 5 stands for a side that is not in use. */
static volatile struct uart *const uarts[] = {UART(U0SMR4), UART(U1SMR4), UART(U2SMR4),
                                              UART(U3SMR4), UART(U4SMR4), 0};

#define MOST_WORDS 16

/* All words, so that a test can fill it in as an array. */
struct side {
  uint16_t channel, mr, brg, c0, c1, smr, smr2, smr3;
  uint16_t reads, count, words[MOST_WORDS];
};

NOINIT struct side first, second;
NOINIT uint8_t ps0, psl0;

volatile uint16_t first_received[MOST_WORDS], second_received[MOST_WORDS];
volatile uint16_t first_count, second_count;

static void set_up(const struct side *side) {
  volatile struct uart *uart = uarts[side->channel];
  if (!uart) return;
  uart->smr = side->smr;
  uart->smr2 = side->smr2;
  uart->smr3 = side->smr3;
  uart->c0 = side->c0;
  uart->mr = side->mr;
  uart->brg = side->brg;
  uart->c1 = side->c1;
}

static void serve(const struct side *side, uint16_t *sent, volatile uint16_t *received,
                  volatile uint16_t *count) {
  volatile struct uart *uart = uarts[side->channel];
  if (!uart) return;
  if (side->reads && (uart->c1 & RI) && *count < MOST_WORDS) received[(*count)++] = uart->rb;
  if (*sent < side->count && (uart->c1 & TI)) uart->tb = side->words[(*sent)++];
}

/* A test starts watching here, once the pins are at rest. */
void __attribute__((noinline)) configured(void) { nop(); }

/* The second side goes first, since a slave must be ready before its master. */
void exchange(void) {
  uint16_t first_sent = 0, second_sent = 0;
  full_speed();
  TCSPR = CST | FIELD(CNT, 5);
  set_up(&first);
  set_up(&second);
  PSL0 = psl0;
  PS0 = ps0;
  configured();
  for (;;) {
    serve(&second, &second_sent, second_received, &second_count);
    serve(&first, &first_sent, first_received, &first_count);
  }
}

static INTERRUPT void echo_byte(void) { U0TB = (uint8_t)U0RB; }

void echo(void) {
  full_speed();
  set_handler(VECTOR_S0R, echo_byte);
  S0RIC = FIELD(ILVL, 1);
  U0MR = FIELD(SMD, 5);
  U0BRG = 19;
  U0C1 = TE | RE;
  enable_interrupts();
  for (;;) wait();
}
