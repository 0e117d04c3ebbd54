# yaml-language-server: $schema=../../../docs/schemas/scenario.schema.json
name: Commands on the UART, which a power cut forgets
firmware: ../fan-controller.elf
board: ../board.yaml
strict: true
timeout: 1s
steps:
  - expect-serial: ready
  - set-clock: { pin: TACH, frequency: 40Hz }
  - send-serial: "duty 45\r"
  - expect-serial: ok
  - wait: 100ms
  - send-serial: "status\r"
  - expect-serial: { pattern: '^temp=25 duty=45 rpm=1(199|200) alarms=0$' }

  - send-serial: "duty 101\r"
  - expect-serial: error
  - expect-variable: { name: manual_duty, value: 45 }

  - cut-supply: 10ms
  - expect-serial: ready
  - expect-variable: { name: manual_duty, value: 0xFF }
