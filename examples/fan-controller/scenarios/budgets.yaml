# yaml-language-server: $schema=../../../docs/schemas/scenario.schema.json
name: Start-up and the control loop keep to their budgets
firmware: ../fan-controller.elf
board: ../board.yaml
strict: true
timeout: 1s
steps:
  - run-to: main
  - expect-time: { max: 200us }

  - turn: { device: temperature, to: 50% }
  - set-clock: { pin: TACH, frequency: 100Hz }
  - wait: 50ms
  - run-through: tachometer_isr
  - expect-cycles: { max: 100 }
  - run-through: control_step
  - expect-cycles: { max: 3200 }
