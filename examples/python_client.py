"""A client of Backpass's own protocol, which prints each turn of a recording.

pip install websockets, and then: python python_client.py speech.flac
"""

import asyncio
import json
import os
import sys
from collections.abc import AsyncIterator
from pathlib import Path
from typing import TypedDict, cast

from websockets.asyncio.client import ClientConnection, connect

FRAME_BYTES = 32 * 1024


class Word(TypedDict):
    word: str
    start: float
    end: float
    confidence: float


class Turn(TypedDict):
    text: str
    words: list[Word]
    reason: str
    probability: float


class BackpassError(Exception):
    """The server has ended the stream. The arguments are its code and its message."""


async def send_file(socket: ClientConnection, audio: bytes) -> None:
    for start in range(0, len(audio), FRAME_BYTES):
        await socket.send(audio[start : start + FRAME_BYTES])
    await socket.send(json.dumps({"type": "end"}))


async def turns_of(audio: bytes, url: str, key: str) -> AsyncIterator[Turn]:
    """For raw samples, add their encoding and sampleRate to the query."""
    address = url.replace("http", "ws", 1) + "/v1/stream?turns=true"
    headers = {"Authorization": f"Bearer {key}"}
    async with connect(address, additional_headers=headers, max_size=None) as socket:
        # Messages must be read while the audio is being sent.
        sending = asyncio.create_task(send_file(socket, audio))
        try:
            async for frame in socket:
                message = json.loads(frame)
                if message["type"] == "turn":
                    yield cast(Turn, message)
                elif message["type"] == "warning":
                    print(message["message"], file=sys.stderr)
                elif message["type"] == "error":
                    raise BackpassError(message["code"], message["message"])
        finally:
            sending.cancel()
            await asyncio.gather(sending, return_exceptions=True)


async def main(path: str) -> None:
    url = os.environ.get("BACKPASS_URL", "http://127.0.0.1:8080")
    key = os.environ.get("BACKPASS_API_KEY", "none")
    async for turn in turns_of(Path(path).read_bytes(), url, key):
        print(f"{turn['words'][0]['start']:.1f} {turn['text']}", flush=True)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
