# yaml-language-server: $schema=../../docs/schemas/board.schema.json
chip: M30845FJ
xtal: 32MHz
labels:
  P8_0: FAN_PWM
  P9_0: TACH
  P10_0: SENSOR
pull-up: [TACH]
devices:
  # Stands in for the sensor: 0% is 0 degrees Celsius and 100% is 100.
  temperature: { type: potentiometer, pin: SENSOR, low: 0.5V, high: 1.5V, position: 0.25 }
  alarm: { type: led, pin: P0_0 }
  acknowledge: { type: button, pin: P8_2, bounce: 2ms }
