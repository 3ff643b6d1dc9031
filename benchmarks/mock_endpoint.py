"""An OpenAI-compatible endpoint on loopback that serves recorded drafts, for the benchmarks and the tests."""

import json
import threading
from collections.abc import Callable, Mapping
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, NamedTuple, Self


class Reply(NamedTuple):
    status: int
    body: object
    headers: Mapping[str, str] = {}


class Received(NamedTuple):
    headers: dict[str, str]
    body: dict[str, Any]

    @property
    def data(self) -> dict[str, Any]:
        return json.loads(self.body["messages"][-1]["content"])

    @property
    def strings(self) -> list[dict[str, Any]]:
        return self.data["strings"]


def completion(content: str | None, finish_reason: str = "stop") -> Reply:
    choice = {"index": 0, "message": {"role": "assistant", "content": content}, "finish_reason": finish_reason}
    return Reply(200, {"id": "1", "object": "chat.completion", "created": 0, "model": "mock", "choices": [choice]})


class MockEndpoint:
    """`draft` gives one string's translation, or None to leave it out. `respond` may be replaced, to make it fail."""

    def __init__(self, draft: Callable[[dict[str, Any]], str | None]) -> None:
        self.draft = draft
        self.respond: Callable[[Received], Reply] = lambda request: completion(self.content(request))
        self.requests: list[Received] = []
        mock = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                mock.requests.append(request := Received({k.lower(): v for k, v in self.headers.items()}, body))
                reply = mock.respond(request) if self.path == "/v1/chat/completions" else Reply(404, "no such page")
                data = json.dumps(reply.body).encode()
                self.send_response(reply.status)
                for name, value in {"Content-Type": "application/json", **reply.headers}.items():
                    self.send_header(name, value)
                self.send_header("Content-Length", str(len(data)))
                self.end_headers()
                self.wfile.write(data)

            def log_message(self, *_: object) -> None:
                """Say nothing."""

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}/v1"

    def content(self, request: Received) -> str:
        drafts = [{"id": each["id"], "text": self.draft(each)} for each in request.strings]
        return json.dumps({"translations": [each for each in drafts if each["text"] is not None]}, ensure_ascii=False)

    @property
    def strings(self) -> list[dict[str, Any]]:
        """All that were sent, in the order of their arrival."""
        return [each for request in self.requests for each in request.strings]

    def __enter__(self) -> Self:
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._server.shutdown()
        self._server.server_close()
