"""Uses Flux and Realtime through their SDKs, with tokens, and prints what passes their types."""

import base64
import json
import sys
from pathlib import Path

from deepgram import DeepgramClient, DeepgramClientEnvironment
from deepgram.listen.v2.types import ListenV2Configure
from openai import OpenAI

url, key, path = sys.argv[1:]
socket_url = url.replace("http", "ws", 1)
audio = Path(path).read_bytes()


def checked(answer: object) -> dict:
    fields = answer.model_dump(mode="json", exclude_none=True)
    type(answer).model_validate(fields)
    return {"class": type(answer).__name__, **fields}


def flux() -> list[dict]:
    hosts = {"base": url, "production": socket_url, "agent": socket_url, "agent_rest": url}
    environment = DeepgramClientEnvironment(**hosts)
    grant = DeepgramClient(api_key=key, environment=environment).auth.v1.tokens.grant(
        ttl_seconds=600
    )
    client = DeepgramClient(access_token=grant.access_token, environment=environment)
    options = {"model": "flux-general-en", "encoding": "linear16", "sample_rate": 16_000}
    with client.listen.v2.connect(**options) as socket:
        socket.send_configure(ListenV2Configure(type="Configure", keyterms=["Dashwood"]))
        socket.send_media(audio)
        socket.send_force_end_turn()
        socket.send_close_stream()
        return [checked(message) for message in socket]


def realtime() -> list[dict]:
    hosts = {"base_url": f"{url}/v1", "websocket_base_url": f"{socket_url}/v1"}
    secret = OpenAI(api_key=key, **hosts).realtime.client_secrets.create()
    checked(secret)
    client = OpenAI(api_key=secret.value, **hosts)
    settings = {"format": {"type": "audio/pcm", "rate": 16_000}, "turn_detection": None}
    events = []
    with client.realtime.connect(extra_query={"intent": "transcription"}) as connection:
        connection.session.update(session={"type": "transcription", "audio": {"input": settings}})
        connection.input_audio_buffer.append(audio=base64.b64encode(audio).decode())
        connection.input_audio_buffer.commit()
        for event in connection:
            # The SDK's type knows only a rate of 24000.
            events.append(
                {"type": event.type} if event.type == "session.updated" else checked(event)
            )
            if event.type.endswith("completed"):
                return events
    return events


print(json.dumps({"flux": flux(), "realtime": realtime()}))
