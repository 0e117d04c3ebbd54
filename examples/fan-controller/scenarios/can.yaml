# yaml-language-server: $schema=../../../docs/schemas/scenario.schema.json
name: Status every 100 ms on CAN, and a duty set from there
firmware: ../fan-controller.elf
board: ../board.yaml
strict: true
timeout: 1s
steps:
  - set-clock: { pin: TACH, frequency: 50Hz }
  # 25 degrees, the fan off, and 1500 rpm.
  - expect-can: { id: 0x300, data: [25, 0, 0x05, any, 0] }
  - mark
  - send-can: { id: 0x301, data: [75] }
  - expect-can: { id: 0x300, data: [25, 75, any, any, 0] }
  - expect-time: { min: 99ms, max: 101ms }
  - expect-frequency: { pin: FAN_PWM, duty: 75% }

  - send-can: { id: 0x301, data: [0xFF] }
  - expect-variable: { name: duty, value: 0, within: 25ms }
