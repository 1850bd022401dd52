"""LiveKit Agents with Backpass. Give `backpass_stt()` to your AgentSession as its `stt`.

Run by itself, this speaks a 16-bit mono WAV file to it: python livekit_stt.py speech.wav
"""

import asyncio
import os
import sys
import wave

import aiohttp
from livekit import rtc
from livekit.agents import stt
from livekit.plugins import deepgram

FRAME_SECONDS = 0.02
TURN_EVENTS = (stt.SpeechEventType.START_OF_SPEECH, stt.SpeechEventType.END_OF_SPEECH)


def backpass_stt(http_session: aiohttp.ClientSession | None = None) -> deepgram.STT:
    """LiveKit takes the whole path. Inside an agent's job it needs no HTTP session."""
    return deepgram.STT(
        base_url=os.environ.get("BACKPASS_URL", "http://127.0.0.1:8080") + "/v1/listen",
        api_key=os.environ.get("BACKPASS_API_KEY", "none"),
        http_session=http_session,
    )


async def speak(path: str, stream: stt.RecognizeStream) -> None:
    with wave.open(path) as file:
        rate = file.getframerate()
        while samples := file.readframes(int(rate * FRAME_SECONDS)):
            stream.push_frame(rtc.AudioFrame(samples, rate, 1, len(samples) // 2))
            await asyncio.sleep(FRAME_SECONDS)
    stream.end_input()


async def main(path: str) -> None:
    async with aiohttp.ClientSession() as session, backpass_stt(session).stream() as stream:
        speaking = asyncio.create_task(speak(path, stream))
        async for event in stream:
            if event.type == stt.SpeechEventType.FINAL_TRANSCRIPT:
                print(event.alternatives[0].text, flush=True)
            elif event.type in TURN_EVENTS:
                print(f"[{event.type.value}]", flush=True)
        await speaking


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
