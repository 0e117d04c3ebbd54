"""Sends two frames to an SLCAN port with python-can, and prints the answers as JSON lines."""

import json
import sys

import can

channel = f"socket://127.0.0.1:{sys.argv[1]}"
with can.Bus(interface="slcan", channel=channel, bitrate=500000, sleep_after_open=0) as bus:
    for message in (
        can.Message(arbitration_id=0x120, is_extended_id=False, data=[0x00, 0x0F]),
        can.Message(arbitration_id=0x1ABCDE00, is_extended_id=True, data=range(8)),
    ):
        bus.send(message)
        answer = bus.recv(timeout=30)
        print(json.dumps([answer.arbitration_id, answer.is_extended_id, list(answer.data)]))
