"""A small client for the pins protocol. Needs the `websockets` package."""

import contextlib
import json
import os
import sys
from urllib.parse import urlencode

import websockets


class Chip:
    def __init__(self, socket):
        self.socket = socket
        self.events = []
        self.handlers = {"events": self.keep_events}
        self.last_id = 0

    async def keep_events(self, params):
        self.events += params["events"]

    async def send(self, method, **params):
        """Sends a request that wants no answer."""
        await self.socket.send(json.dumps({"jsonrpc": "2.0", "method": method, "params": params}))

    async def call(self, method, **params):
        """Sends a request, and handles notifications until its answer comes."""
        self.last_id += 1
        request = {"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}
        await self.socket.send(json.dumps(request))
        while True:
            message = json.loads(await self.socket.recv())
            if "error" in message:
                raise RuntimeError(f"{method}: {message['error']['message']}")
            if "result" in message:
                return message["result"]
            if message["method"] in self.handlers:
                await self.handlers[message["method"]](message["params"])


@contextlib.asynccontextmanager
async def connect():
    """To the address on the command line, or else the default one."""
    url = sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:3334"
    if os.environ.get("M32C_TOKEN"):
        url += "?" + urlencode({"token": os.environ["M32C_TOKEN"]})
    async with websockets.connect(url) as socket:
        yield Chip(socket)
