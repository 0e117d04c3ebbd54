/* UART0 at 38400 baud. One line is received at a time; what comes before it is taken is lost. */
#include "fan.h"
#include "m32c84.h"

#define LINE_SIZE 16

static volatile char typed[LINE_SIZE];
static volatile uint8_t length, complete;

__attribute__((interrupt)) void receive_isr(void) {
  char c = U0RB;

  if (complete) return;
  if (c == '\r' || c == '\n')
    complete = length > 0;
  else if (length < LINE_SIZE - 1)
    typed[length++] = c;
}

void serial_init(void) {
  PS0 = PS0_3; /* P6_3 is TxD0. */
  U0MR = FIELD(SMD, 5);
  U0C0 = CRD;
  U0BRG = XTAL_HZ / 16 / 38400 - 1;
  S0RIC = FIELD(ILVL, 2);
  U0C1 = TE | RE;
}

const char *poll_line(void) {
  static char line[LINE_SIZE];

  if (!complete) return 0;
  for (uint8_t i = 0; i < LINE_SIZE; i++) line[i] = i < length ? typed[i] : '\0';
  length = 0;
  complete = 0;
  return line;
}

static void send(uint8_t byte) {
  while (!(U0C1 & TI)) continue;
  U0TB = byte;
}

void print(const char *text) {
  while (*text) {
    if (*text == '\n') send('\r');
    send(*text++);
  }
}

void print_value(const char *label, int16_t value) {
  uint16_t magnitude = value < 0 ? -value : value;
  uint16_t place = 1;

  print(label);
  if (value < 0) send('-');
  while (magnitude / place >= 10) place *= 10;
  for (; place > 0; place /= 10) send('0' + magnitude / place % 10);
}
