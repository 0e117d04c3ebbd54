#include "console.h"
#include "board.h"

#define BAUD 38400

/* A ring of 256 bytes, so that its indexes wrap around by themselves. */
static volatile char received[256];
static volatile uint8_t head, tail;

__attribute__((interrupt)) void uart_receive_isr(void) {
  char c = U0RB;

  if ((uint8_t)(head + 1) != tail) received[head++] = c;
}

void console_init(void) {
  U0MR = FIELD(SMD, 5); /* UART mode, 8 data bits. */
  U0C0 = CRD;           /* Count f1, with no CTS. */
  U0BRG = XTAL_HZ / 16 / BAUD - 1;
  U0C1 = TE | RE;
  S0RIC = FIELD(ILVL, 4);
  PS0 = PS0_3; /* P6_3 is TxD0. */
}

static void put_char(char c) {
  while (!(U0C1 & TI)) {
  }
  U0TB = (uint8_t)c;
}

static char get_char(void) {
  /* Should a byte come between the test and the WAIT, the next tick ends the wait. */
  while (head == tail) __asm__ volatile("wait\n nop\n nop\n nop\n nop");
  return received[tail++];
}

void print(const char *text) {
  for (; *text; text++) {
    if (*text == '\n') put_char('\r');
    put_char(*text);
  }
}

void print_number(uint32_t number) {
  if (number >= 10) print_number(number / 10);
  put_char('0' + number % 10);
}

void read_line(char *line, uint8_t size) {
  static char previous;
  uint8_t length = 0;

  for (;;) {
    char c = get_char();
    int after_return = previous == '\r';

    previous = c;
    if (c == '\r' || (c == '\n' && !after_return)) break;
    if ((c == '\b' || c == 0x7F) && length > 0) {
      length--;
      print("\b \b");
    } else if (c >= ' ' && c <= '~' && length + 1 < size) {
      line[length++] = c;
      put_char(c);
    }
  }
  line[length] = '\0';
  print("\n");
}
