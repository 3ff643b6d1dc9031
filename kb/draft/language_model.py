"""A language model at an OpenAI-compatible endpoint, and whether this user has agreed to send text there."""

import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

from ..errors import InputError

ENDPOINT_VARIABLE, KEY_VARIABLE = "CALQUE_DRAFT_ENDPOINT", "CALQUE_DRAFT_KEY"
WHOLE, MIXED, UNUSED = "whole", "mixed", "unused"
"""What becomes of a model's drafts: they are kept word for word, go through the chart, or are not asked for."""
TIMEOUT = 180.0
_PATH = "/chat/completions"


@dataclass(frozen=True)
class LanguageModel:
    """A draft model at an endpoint such as `http://localhost:11434/v1`. What is None is taken from the base.

    Drafting with one that names an endpoint counts as passing that endpoint on this machine.
    """

    name: str | None = None
    endpoint: str | None = None
    instructions: str | None = None
    """The project's own, such as its form of address. They are sent with each batch of strings."""
    timeout: float = TIMEOUT
    """Seconds to wait for one reply."""

    def __post_init__(self) -> None:
        if self.endpoint is not None:
            object.__setattr__(self, "endpoint", base_url(self.endpoint))
        if not 0 < self.timeout <= 86_400:
            raise InputError(f"The draft model's time-out is {self.timeout}. Give seconds, from above 0 to 86,400.")

    @property
    def is_allowed(self) -> bool:
        """Whether the user has passed its endpoint on this machine. A base or a project that names it is not enough."""
        from ..analysis.parse import trust

        return self.endpoint is not None and trust.is_trusted(_trusted_as(self.endpoint))

    def allow(self) -> None:
        """Remember that the user has passed its endpoint."""
        from ..analysis.parse import trust

        if self.endpoint:
            trust.remember(_trusted_as(self.endpoint))


def _trusted_as(endpoint: str) -> str:
    return f"draft endpoint {endpoint}"


def base_url(endpoint: str) -> str:
    """One spelling of an endpoint. It is stored and shown, so one that may hold a key is refused, and not repeated."""
    try:
        parts = urlsplit(endpoint.strip())
        is_url = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_url = False
    if not is_url or " " in endpoint.strip() or not endpoint.strip().isprintable():
        raise InputError("The draft endpoint is not a URL. Give one such as http://localhost:11434/v1.")
    if "@" in parts.netloc or parts.query or parts.fragment:
        raise InputError(f"The draft endpoint has a password or a query. Give it without, and set {KEY_VARIABLE}.")
    path = parts.path.rstrip("/").removesuffix(_PATH) or "/v1"
    return f"{parts.scheme}://{parts.netloc.lower()}{path}"


def is_local(endpoint: str) -> bool:
    host = urlsplit(endpoint).hostname or ""
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return address.is_loopback or address.is_unspecified
