"""One request to an OpenAI-compatible endpoint, with the waits and the changes of parameters that servers ask for."""

import contextlib
import email.utils
import json
import os
import threading
import time
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from typing import Any

from ..errors import CalqueError
from ..files import visible
from . import protocol
from .language_model import KEY_VARIABLE, LanguageModel, is_local

_BACKOFF = (0.5, 1, 2, 4)
"""Seconds before each further try, where a busy server does not say how long to wait."""
_LONGEST_WAIT = 120
_CONNECTING = 10
_TOKENS_A_REPLY, _TOKENS_A_STRING, _TOKENS_FOR_THOUGHTS = 100, 30, 8000
_OWN_HEADERS = ("host", "content-length")
_LONGEST_QUOTE = 200

PATIENCE = 6
"""Asking stops when the weights of the failures since the last answer add up to this."""
_MALFORMED, _REFUSED, _TIMED_OUT = 1, 2, 3


class Failure(Exception):
    """A request that gave no draft. Its message is fit to show, and `weight` counts towards `PATIENCE`."""

    def __init__(self, problem: str, weight: int = PATIENCE) -> None:
        super().__init__(problem)
        self.weight = weight


def require_extra() -> None:
    if not find_spec("openai"):
        raise CalqueError("A draft endpoint needs the llm extra. In Calque's folder, run: pip install '.[llm]'")


class Endpoint:
    """Several threads may ask at once."""

    def __init__(self, model: LanguageModel) -> None:
        import openai

        assert model.endpoint
        self._model, self._key = model, os.environ.get(KEY_VARIABLE, "").strip()
        if not (self._key.isascii() and self._key.isprintable()):
            raise Failure(f"{KEY_VARIABLE} holds a character that no key has. Set it to the key alone.")
        # Neither a redirect nor, for this machine, a proxy may take the text to where the user did not send it.
        http = openai.DefaultHttpxClient(
            follow_redirects=False,
            trust_env=not is_local(model.endpoint),
            event_hooks={"request": [self._set_headers]},
        )
        timeout = openai.Timeout(model.timeout, connect=min(_CONNECTING, model.timeout))
        self._client = openai.OpenAI(
            base_url=model.endpoint, api_key="none", http_client=http, timeout=timeout, max_retries=0
        )
        self._options: dict[str, Any] = {
            "response_format": protocol.RESPONSE_FORMAT,
            "temperature": 0,
            "reasoning_effort": "none",
        }
        self._limit_names = ["max_tokens", "max_completion_tokens"]
        self._refused: set[str] = set()
        self._tokens_a_byte, self._tokens_for_thoughts = 1, 0

    def ask(
        self, heading: Mapping[str, str], questions: Sequence[protocol.Question], stop: threading.Event
    ) -> dict[int, str]:
        """The translations that came, by their places among the questions. It raises `Failure` if none did."""
        size = sum(len(question["source"].encode()) for question in questions)
        tokens = _TOKENS_A_REPLY + _TOKENS_A_STRING * len(questions) + self._tokens_a_byte * size
        body = self._post(protocol.messages(heading, questions), tokens + self._tokens_for_thoughts, stop)
        try:
            choice = json.loads(body)["choices"][0]
            content, reason = _text_of(choice["message"].get("content")), choice.get("finish_reason") or "stop"
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise Failure("Its reply was no chat completion. Check the endpoint's URL.", _MALFORMED) from None
        found = (
            protocol.translations(content, len(questions), reason == "length") if reason in ("stop", "length") else {}
        )
        if reason == "length" and found:
            self._tokens_a_byte = 3
        elif reason == "length" and (not content.strip() or "think>" in content):
            self._tokens_for_thoughts = _TOKENS_FOR_THOUGHTS
            self._options = self._options | {"chat_template_kwargs": {"enable_thinking": False}}
        if not found:
            problem = "held no translations in JSON" if reason == "stop" else f"was cut off ({self._quoted(reason)})"
            raise Failure(f"Its reply {problem}. It may be too small a model to translate.", _MALFORMED)
        return found

    def _set_headers(self, request: Any) -> None:
        """The client takes keys and headers from OPENAI_ variables, so none of its own is sent."""
        for name in [name for name in request.headers if name.lower() not in _OWN_HEADERS]:
            del request.headers[name]
        request.headers.update({"Content-Type": "application/json", "Accept": "application/json"})
        request.headers.update({"User-Agent": "calque", "Authorization": f"Bearer {self._key or 'none'}"})

    def _post(self, messages: Any, tokens: int, stop: threading.Event) -> bytes:
        import openai

        waits = list(_BACKOFF)
        while True:
            limit = next(({name: tokens} for name in self._limit_names if name not in self._refused), {})
            options = {name: value for name, value in (self._options | limit).items() if name not in self._refused}
            try:
                body = {"model": self._model.name, "messages": messages, **options}
                return self._client.post("/chat/completions", cast_to=bytes, body=body)
            except openai.APITimeoutError:
                problem = f"No reply came within {self._model.timeout:g} seconds. --draft-timeout allows it longer."
                raise Failure(problem, _TIMED_OUT) from None
            except openai.APIConnectionError as error:
                cause = self._quoted(error.__cause__ or error)
                failure = Failure(f"It cannot be reached ({cause}). Check the URL, and that the server is running.")
                wait = waits.pop(0) if len(waits) == len(_BACKOFF) else None
            except openai.APIStatusError as error:
                if error.status_code in (400, 422) and (names := _named_options(error, options)):
                    self._refused |= names
                    continue
                failure = self._failure(error)
                is_busy = error.status_code in (408, 409, 429) or error.status_code >= 500
                is_worth_waiting = is_busy and waits and failure.weight < PATIENCE
                wait = _asked_wait(error.response.headers, waits.pop(0)) if is_worth_waiting else None
            if wait is not None and wait > _LONGEST_WAIT:
                raise Failure(f"{failure} It asks for a wait of {wait / 60:.0f} minutes.")
            if wait is None or stop.wait(wait):
                raise failure

    def _failure(self, error: Any) -> Failure:
        status, body = error.status_code, error.body
        words = self._quoted((body.get("message") or body.get("detail") or body) if isinstance(body, dict) else body)
        said = f"It answered {status}" + (f" ({words})." if body else ".")
        if status in (401, 403):
            # Servers quote part of a key that they refuse.
            return Failure(
                f"It answered {status}, so it wants {'another' if self._key else 'a'} key in {KEY_VARIABLE}."
            )
        if status in (404, 405):
            return Failure(f"{said} Check the model's name, and the URL, which usually ends in /v1.")
        if 300 <= status < 400:
            return Failure(f"It answered {status}, a redirect, which is not followed. Pass the endpoint's own URL.")
        if status == 402 or "insufficient_quota" in str(body):
            return Failure(f"{said} The account's quota is used up.")
        return Failure(said, _REFUSED)

    def _quoted(self, said: object) -> str:
        text = str(said).replace(self._key, "…") if self._key else str(said)
        return visible(" ".join(text.split())[:_LONGEST_QUOTE])


def _text_of(content: Any) -> str:
    """Some servers give a list of parts, with the thoughts among them."""
    if isinstance(content, list):
        return "".join(part["text"] for part in content if part.get("type") == "text")
    return content if isinstance(content, str) else ""


def _named_options(error: Any, options: Mapping[str, object]) -> set[str]:
    """The options that a server refuses, by the parameter that it names or else by its message."""
    for said in (str(error.param or ""), str(error.body)):
        said = said.replace("json_schema", "response_format").replace("thinking", "reasoning_effort")
        if names := {name for name in options if name in said}:
            return names
    return set()


def _asked_wait(headers: Mapping[str, str], default: float) -> float:
    for name, unit in (("retry-after-ms", 0.001), ("retry-after", 1)):
        with contextlib.suppress(KeyError, ValueError):
            return max(0.0, float(headers[name]) * unit)
    date = email.utils.parsedate_tz(headers.get("retry-after", ""))
    return max(0.0, email.utils.mktime_tz(date) - time.time()) if date else default
