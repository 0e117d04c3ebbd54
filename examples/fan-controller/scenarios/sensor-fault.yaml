# yaml-language-server: $schema=../../../docs/schemas/scenario.schema.json
name: A broken sensor wire drives the fan flat out
firmware: ../fan-controller.elf
board: ../board.yaml
strict: true
timeout: 1s
steps:
  - expect-serial: ready
  - set-analog: { pin: SENSOR, volts: 0V }
  - expect-serial: { text: 'ALARM: sensor', within: 20ms }
  - expect-frequency: { pin: FAN_PWM, duty: { min: 99% }, within: 1ms }
  - expect-can: { id: 0x300, data: [any, 100, any, any, 2] }
