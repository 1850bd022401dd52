"""Pipecat with Backpass. Put `backpass_stt()` in your pipeline, after the transport's input.

Run by itself, this speaks a 16 kHz, 16-bit mono WAV file to it: python pipecat_stt.py speech.wav
"""

import asyncio
import os
import sys
import wave

from pipecat.audio.vad.silero import SileroVADAnalyzer
from pipecat.frames.frames import EndFrame, Frame, InputAudioRawFrame, TranscriptionFrame
from pipecat.pipeline.pipeline import Pipeline
from pipecat.pipeline.worker import PipelineWorker
from pipecat.processors.audio.vad_processor import VADProcessor
from pipecat.processors.frame_processor import FrameDirection, FrameProcessor
from pipecat.services.deepgram.stt import DeepgramSTTService
from pipecat.workers.runner import WorkerRunner

SAMPLE_RATE = 16_000
FRAME_SECONDS = 0.02


def backpass_stt() -> DeepgramSTTService:
    """The address needs its scheme, or Pipecat assumes TLS. Pipecat adds the path."""
    return DeepgramSTTService(
        base_url=os.environ.get("BACKPASS_URL", "http://127.0.0.1:8080"),
        api_key=os.environ.get("BACKPASS_API_KEY", "none"),
    )


class Printer(FrameProcessor):
    async def process_frame(self, frame: Frame, direction: FrameDirection) -> None:
        await super().process_frame(frame, direction)
        if isinstance(frame, TranscriptionFrame):
            print(frame.text, flush=True)
        await self.push_frame(frame, direction)


async def speak(path: str, worker: PipelineWorker) -> None:
    with wave.open(path) as file:
        while samples := file.readframes(int(SAMPLE_RATE * FRAME_SECONDS)):
            await worker.queue_frame(InputAudioRawFrame(samples, SAMPLE_RATE, 1))
            await asyncio.sleep(FRAME_SECONDS)
    await worker.queue_frame(EndFrame())


async def main(path: str) -> None:
    vad = VADProcessor(vad_analyzer=SileroVADAnalyzer())
    worker = PipelineWorker(Pipeline([vad, backpass_stt(), Printer()]))
    runner = WorkerRunner()
    await runner.add_workers(worker)
    await asyncio.gather(runner.run(), speak(path, worker))


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
