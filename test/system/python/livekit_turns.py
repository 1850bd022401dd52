"""Speaks a WAV file to one of LiveKit's plugins, with its defaults, until "meters" is heard."""

import asyncio
import sys
import wave

from livekit import rtc
from livekit.agents.stt import RecognizeStream, SpeechEventType
from livekit.agents.utils import http_context
from livekit.plugins import deepgram, openai

FRAME_SAMPLES = 320
protocol, url, key, path = sys.argv[1:]


async def speak(stream: RecognizeStream) -> None:
    with wave.open(path) as file:
        while True:
            samples = file.readframes(FRAME_SAMPLES) or bytes(2 * FRAME_SAMPLES)
            stream.push_frame(rtc.AudioFrame(samples, 16_000, 1, len(samples) // 2))
            await asyncio.sleep(0.01)


async def main() -> None:
    async with http_context.open():
        if protocol == "flux":
            plugin = deepgram.STTv2(base_url=f"{url}/v2/listen", api_key=key)
        else:
            plugin = openai.STT(base_url=f"{url}/v1", api_key=key, use_realtime=True)
        async with plugin, plugin.stream() as stream:
            speaking = asyncio.create_task(speak(stream))
            async for event in stream:
                if event.type == SpeechEventType.FINAL_TRANSCRIPT:
                    print(event.alternatives[0].text, flush=True)
                    if "meters" in event.alternatives[0].text:
                        break
            speaking.cancel()


asyncio.run(main())
