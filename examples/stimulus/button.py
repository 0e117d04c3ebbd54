"""Presses the demo's button five times, then asks the firmware how many presses it saw.

    m32c-gdbserver --demo
    python3 button.py [ws://127.0.0.1:3334]
"""

import asyncio
import base64

from pins import connect

MS = 1_000_000


async def main():
    async with connect() as chip:
        await chip.call("sim.runFor", ns=20 * MS)
        press = [{"level": 0, "ns": 2 * MS}, {"level": "z", "ns": 2 * MS}]
        await chip.call("pin.pulses", pin="INT0", steps=press, repeat=5)
        await chip.call("sim.runFor", ns=20 * MS)

        await chip.call("subscribe", topics=["uart:0"])
        await chip.call("uart.write", uart=0, data=base64.b64encode(b"status\r").decode())
        await chip.call("sim.runUntil", text="> ", timeoutNs=100 * MS)
        print(b"".join(base64.b64decode(event["value"]) for event in chip.events).decode())
        await chip.call("sim.resume")


asyncio.run(main())
