"""Asks a Wyoming server what Home Assistant asks, and prints the answers as JSON."""

import asyncio
import json
import sys
from pathlib import Path

from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncClient
from wyoming.error import Error
from wyoming.info import Describe, Info


async def describe(uri: str) -> dict:
    async with AsyncClient.from_uri(uri) as client:
        await client.write_event(Describe().event())
        return Info.from_event(await client.read_event()).asr[0].to_dict()


async def transcribe(uri: str, samples: bytes, language: str) -> dict:
    async with AsyncClient.from_uri(uri) as client:
        await client.write_event(Transcribe(language=language).event())
        await client.write_event(AudioStart(16000, 2, 1).event())
        for start in range(0, len(samples), 2048):
            await client.write_event(AudioChunk(16000, 2, 1, samples[start : start + 2048]).event())
        await client.write_event(AudioStop().event())
        event = await client.read_event()
        if Error.is_type(event.type):
            return {"error": Error.from_event(event).text}
        return {"text": Transcript.from_event(event).text}


async def main(uri: str, path: str) -> None:
    samples = Path(path).read_bytes()
    answers = {
        "program": await describe(uri),
        "speech": await transcribe(uri, samples, "en"),
        "silence": await transcribe(uri, bytes(32000), "en-GB"),
        "german": await transcribe(uri, b"", "de"),
    }
    print(json.dumps(answers))


asyncio.run(main(*sys.argv[1:]))
