#ifndef FAN_H
#define FAN_H

#include <stdint.h>

#define XTAL_HZ 32000000UL
#define TICK_MS 10

/* A value of `manual_duty` that leaves the fan to the temperature. */
#define AUTOMATIC 0xFF

enum { ALARM_STALL = 1, ALARM_SENSOR = 2 };

/* control.c */
extern int16_t celsius;
extern uint16_t rpm;
extern uint8_t duty, manual_duty; /* In percent. */
extern uint8_t alarms;
void control_step(void);

/* hardware.c */
void hardware_init(void);
int tick_elapsed(void);
uint16_t sensor_millivolts(void);
uint16_t tachometer_rpm(void);
int acknowledge_pressed(void);
void set_fan(uint8_t percent);
void set_alarm_led(int lit);

/* serial.c */
void serial_init(void);
void print(const char *text);
void print_value(const char *label, int16_t value);
/* A whole line, once one has been typed; else 0. */
const char *poll_line(void);

/* can.c */
void can_init(void);
void can_send_status(void);
void can_poll_command(void);

#endif
