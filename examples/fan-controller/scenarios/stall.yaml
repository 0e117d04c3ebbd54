# yaml-language-server: $schema=../../../docs/schemas/scenario.schema.json
name: A stalled fan raises the alarm until it is acknowledged
firmware: ../fan-controller.elf
board: ../board.yaml
strict: true
timeout: 2s
steps:
  - turn: { device: temperature, to: 40% }
  - set-clock: { pin: TACH, frequency: 50Hz }
  - expect-variable: { name: rpm, value: { value: 1500, tolerance: 1% }, within: 100ms }

  - set-pin: { pin: TACH, level: z }
  - mark
  - expect-serial: 'ALARM: stall'
  - expect-time: { min: 500ms, max: 600ms }
  - expect-led: { device: alarm, lit: true, within: 1ms }

  - press: { device: acknowledge, for: 50ms }
  - expect-led: { device: alarm, lit: true }
    name: stays on while the fan stands

  - set-clock: { pin: TACH, frequency: 100Hz }
  - expect-led: { device: alarm, lit: true, for: 100ms }
  - press: { device: acknowledge, for: 50ms }
  - expect-serial: alarm cleared
  - expect-led: { device: alarm, lit: false }
