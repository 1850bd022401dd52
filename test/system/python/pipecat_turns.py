"""Speaks a WAV file to one of Pipecat's services, with its defaults, until "meters" is heard."""

import asyncio
import sys
import wave

from pipecat.audio.vad.silero import SileroVADAnalyzer
from pipecat.frames.frames import EndFrame, Frame, InputAudioRawFrame, TranscriptionFrame
from pipecat.pipeline.pipeline import Pipeline
from pipecat.pipeline.worker import PipelineWorker
from pipecat.processors.audio.vad_processor import VADProcessor
from pipecat.processors.frame_processor import FrameDirection, FrameProcessor
from pipecat.services.deepgram.flux.stt import DeepgramFluxSTTService
from pipecat.services.openai.stt import OpenAIRealtimeSTTService
from pipecat.workers.runner import WorkerRunner

FRAME_SAMPLES = 320
protocol, url, key, path = sys.argv[1:]
url = url.replace("http", "ws", 1)
connected, finished = asyncio.Event(), asyncio.Event()


class Printer(FrameProcessor):
    async def process_frame(self, frame: Frame, direction: FrameDirection) -> None:
        await super().process_frame(frame, direction)
        if isinstance(frame, TranscriptionFrame) and frame.text:
            print(frame.text, flush=True)
            if "meters" in frame.text:
                finished.set()
        await self.push_frame(frame, direction)


async def speak(worker: PipelineWorker) -> None:
    await connected.wait()
    with wave.open(path) as file:
        while not finished.is_set():
            samples = file.readframes(FRAME_SAMPLES) or bytes(2 * FRAME_SAMPLES)
            await worker.queue_frame(InputAudioRawFrame(samples, 16_000, 1))
            await asyncio.sleep(0.01)
    await worker.queue_frame(EndFrame())


async def main() -> None:
    if protocol == "flux":
        stages = [DeepgramFluxSTTService(url=f"{url}/v2/listen", api_key=key)]
    else:
        service = OpenAIRealtimeSTTService(base_url=f"{url}/v1/realtime", api_key=key)
        stages = [VADProcessor(vad_analyzer=SileroVADAnalyzer()), service]
    worker = PipelineWorker(Pipeline([*stages, Printer()]))
    worker.add_event_handler("on_pipeline_started", lambda *_: connected.set())
    runner = WorkerRunner()
    await runner.add_workers(worker)
    await asyncio.gather(runner.run(), speak(worker))


asyncio.run(main())
