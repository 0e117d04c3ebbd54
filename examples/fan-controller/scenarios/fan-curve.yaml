# yaml-language-server: $schema=../../../docs/schemas/scenario.schema.json
name: The fan follows the temperature
firmware: ../fan-controller.elf
board: ../board.yaml
strict: true
timeout: 1s
fail-on: ALARM
steps:
  - expect-serial: ready
  - set-clock: { pin: TACH, frequency: 50Hz }
  - expect-pin: { pin: FAN_PWM, level: 0, for: 50ms }
    name: off at 25 degrees

  - turn: { device: temperature, to: 50% }
  - expect-frequency: { pin: FAN_PWM, frequency: 25kHz, duty: 60%, within: 20ms }

  - turn: { device: temperature, to: 80% }
  - expect-frequency: { pin: FAN_PWM, duty: { min: 99% }, within: 20ms }

  - turn: { device: temperature, to: 28% }
  - expect-pulse: { pin: FAN_PWM, width: 8us, within: 20ms }
    name: keeps turning just below 30 degrees

  - turn: { device: temperature, to: 26% }
  - wait: 20ms
  - expect-pin: { pin: FAN_PWM, level: 0, for: 50ms }
