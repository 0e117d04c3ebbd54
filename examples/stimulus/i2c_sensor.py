"""Plays an I2C temperature sensor at address 0x48 on the pins of UART0, for one emulated second.

    m32c-gdbserver your-firmware.elf
    python3 i2c_sensor.py [ws://127.0.0.1:3334]

A write selects a register, and a read goes on from there. Registers 5 and 6 hold the temperature
in 256ths of a degree, and register 7 counts the reads.
"""

import asyncio
import base64

from pins import connect

CELSIUS = 25.5


class Sensor:
    def __init__(self, chip):
        self.chip = chip
        self.pointer = 0
        self.registers = bytearray(256)
        self.registers[5:7] = round(CELSIUS * 256).to_bytes(2, "big", signed=True)

    async def written(self, params):
        self.pointer = base64.b64decode(params["data"])[0]

    async def read(self, params):
        """Emulated time stands still until this has answered."""
        self.registers[7] = (self.registers[7] + 1) % 256
        data = base64.b64encode(self.registers[self.pointer + params["offset"] :]).decode()
        print(f"{params['t']} ns: read from register {self.pointer}")
        await self.chip.send("slave.answer", slave=params["slave"], request=params["request"], data=data)


async def main():
    async with connect() as chip:
        sensor = Sensor(chip)
        chip.handlers.update({"slave.write": sensor.written, "slave.read": sensor.read})
        await chip.call("i2c.attach", scl="SCL0", sda="SDA0", address=0x48, timeoutMs=10_000)
        await chip.call("sim.runFor", ns=1_000_000_000)


asyncio.run(main())
