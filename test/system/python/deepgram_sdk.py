"""Uses Deepgram's Python SDK, and prints each answer once it has passed the SDK's own type."""

import json
import sys
from pathlib import Path

from deepgram import DeepgramClient, DeepgramClientEnvironment
from deepgram.listen.v1.types import ListenV1Configure

url, key, path = sys.argv[1:]
socket_url = url.replace("http", "ws", 1)
environment = DeepgramClientEnvironment(
    base=url, production=socket_url, agent=socket_url, agent_rest=url
)


def checked(answer: object) -> dict:
    fields = answer.model_dump(mode="json", exclude_none=True)
    type(answer).model_validate(fields)
    return {"class": type(answer).__name__, **fields}


# The keyterm cannot be boosted, and so brings a warning.
options = {"model": "nova-3", "tag": "a", "extra": "call:7", "keyterm": "\u65e5"}
grant = DeepgramClient(api_key=key, environment=environment).auth.v1.tokens.grant(ttl_seconds=600)
client = DeepgramClient(access_token=grant.access_token, environment=environment)
recording = client.listen.v1.media.transcribe_file(
    request=Path(path).read_bytes(), utterances=True, paragraphs=True, **options
)
live = []
with client.listen.v1.connect(**options) as socket:
    for keyterms in (["Dashwood"], ["a"] * 10_001):
        socket.send_configure(ListenV1Configure(type="Configure", keyterms=keyterms))
        live.append(checked(socket.recv()))
    socket._websocket.send("not JSON")
    live.append(checked(socket.recv()))
    socket.send_finalize()
    live.append(checked(socket.recv()))
    socket.send_close_stream()
    live.append(checked(socket.recv()))
print(json.dumps({"grant": checked(grant), "recording": checked(recording), "live": live}))
