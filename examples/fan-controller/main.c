/* A fan controller: the speed follows a temperature, and a tachometer watches for a stall. */
#include <string.h>
#include "fan.h"

#define STATUS_EVERY_MS 100

static int set_manual_duty(const char *digits) {
  uint16_t percent = 0;

  do {
    if (*digits < '0' || *digits > '9') return 0;
    percent = 10 * percent + (*digits - '0');
    if (percent > 100) return 0;
  } while (*++digits);
  manual_duty = percent;
  return 1;
}

static void obey(const char *line) {
  if (strcmp(line, "status") == 0) {
    print_value("temp=", celsius);
    print_value(" duty=", duty);
    print_value(" rpm=", rpm);
    print_value(" alarms=", alarms);
    print("\n");
  } else if (strcmp(line, "auto") == 0) {
    manual_duty = AUTOMATIC;
    print("ok\n");
  } else if (strncmp(line, "duty ", 5) == 0 && set_manual_duty(line + 5)) {
    print("ok\n");
  } else {
    print("error: try status, duty 0..100 or auto\n");
  }
}

int main(void) {
  uint8_t since_status_ms = 0;

  hardware_init();
  serial_init();
  can_init();
  __asm__ volatile("fset i");
  print("fan controller ready\n");

  for (;;) {
    const char *line = poll_line();

    if (line) obey(line);
    can_poll_command();
    if (tick_elapsed()) {
      control_step();
      since_status_ms = (since_status_ms + TICK_MS) % STATUS_EVERY_MS;
      if (since_status_ms == 0) can_send_status();
    }
    /* Whatever came since it was polled is seen after the next tick. */
    __asm__ volatile("wait\n nop\n nop\n nop\n nop");
  }
}
