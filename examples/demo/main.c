/* A heartbeat LED, an LED that follows a button, and a prompt on UART0. */
#include "board.h"
#include "console.h"

uint16_t commands; /* Lines typed so far. */

uint32_t factorial(uint16_t n) {
  if (n <= 1) return 1;
  return n * factorial(n - 1);
}

int add(int a, int b) {
  return a + b;
}

/* If the line's first word is `word`, what follows it; else 0. */
static const char *after(const char *line, const char *word) {
  for (; *word; word++, line++)
    if (*line != *word) return 0;
  return *line == '\0' || *line == ' ' ? line : 0;
}

static uint16_t parse_number(const char *text) {
  uint16_t number = 0;

  while (*text == ' ') text++;
  for (; *text >= '0' && *text <= '9'; text++) number = add(number * 10, *text - '0');
  return number;
}

static void show(const char *label, uint32_t value) {
  print(label);
  print_number(value);
  print("\n");
}

static void run_command(const char *line) {
  const char *rest;

  commands++;
  if (after(line, "status")) {
    show("uptime in ms: ", ticks);
    show("button presses: ", presses);
  } else if ((rest = after(line, "blink"))) {
    if (parse_number(rest) > 0) blink_ms = parse_number(rest);
    show("blink in ms: ", blink_ms);
  } else if ((rest = after(line, "fact")) && parse_number(rest) <= 12) {
    show("factorial: ", factorial(parse_number(rest)));
  } else {
    print("commands: help, status, blink MS, fact N (up to 12)\n");
  }
}

int main(void) {
  static char line[40];

  board_init();
  console_init();
  __asm__ volatile("fset i");

  print("M32C/84 demo ready. Type help.\n");
  for (;;) {
    print("> ");
    read_line(line, sizeof line);
    if (line[0] != '\0') run_command(line);
  }
}
