#include "fan.h"

/* The fan starts at its lowest duty at START_C, and reaches full speed at FULL_C. */
#define START_C 30
#define FULL_C 70
#define HYSTERESIS_C 3
#define LOWEST_DUTY 20

/* The sensor gives 500 mV at 0 degrees and 10 mV a degree. Outside this range, its wire is broken. */
#define LOWEST_MV 100
#define HIGHEST_MV 1750

#define STALL_MS 500

int16_t celsius;
uint16_t rpm;
uint8_t duty;
uint8_t manual_duty = AUTOMATIC;
uint8_t alarms;

static uint8_t duty_for_temperature(void) {
  if (celsius >= FULL_C) return 100;
  if (celsius >= START_C)
    return LOWEST_DUTY + (celsius - START_C) * (100 - LOWEST_DUTY) / (FULL_C - START_C);
  return duty > 0 && celsius > START_C - HYSTERESIS_C ? LOWEST_DUTY : 0;
}

static void raise_alarm(uint8_t alarm, const char *message) {
  if (!(alarms & alarm)) print(message);
  alarms |= alarm;
}

/* Runs once a tick. An alarm drives the fan flat out until it is acknowledged with its cause gone. */
void control_step(void) {
  static uint16_t standing_ms;
  uint16_t millivolts = sensor_millivolts();
  int sensor_broken = millivolts < LOWEST_MV || millivolts > HIGHEST_MV;

  celsius = (int16_t)((millivolts + 5) / 10) - 50;
  rpm = tachometer_rpm();
  if (duty == 0 || rpm > 0)
    standing_ms = 0;
  else if (standing_ms < STALL_MS)
    standing_ms += TICK_MS;

  if (sensor_broken) raise_alarm(ALARM_SENSOR, "ALARM: sensor\n");
  if (standing_ms >= STALL_MS) raise_alarm(ALARM_STALL, "ALARM: stall\n");
  if (alarms && acknowledge_pressed() && !sensor_broken && rpm > 0) {
    alarms = 0;
    print("alarm cleared\n");
  }

  if (alarms)
    duty = 100;
  else
    duty = manual_duty == AUTOMATIC ? duty_for_temperature() : manual_duty;
  set_fan(duty);
  set_alarm_led(alarms != 0);
}
