"""What the server was told, and the limits that it keeps to."""

import ipaddress
from dataclasses import dataclass, field

from ..errors import InputError

MOST_BYTES = 1_000_000
"""The limit on a request's body, and again on its address with its headers."""
MOST_TEXTS = 200
MOST_CHARACTERS = 50_000
"""The limit on all the texts of a request together."""
MOST_ALTERNATIVES = 10
MOST_WAITING = 64
"""Requests that wait for a base."""
MOST_CONNECTIONS = 512
BODY_SECONDS = 10
IDLE_SECONDS = 10
"""How long a request's headers may take to arrive, from when the connection is made or last answered."""


def is_loopback(host: str) -> bool:
    """No name is looked up, since what it leads to can change."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    api_key: str | None = field(repr=False)
    webhook_secret: str | None = field(repr=False)
    weblate_language: str | None
    allowed_hosts: tuple[str, ...]

    def __post_init__(self) -> None:
        if not self.api_key and not is_loopback(self.host):
            raise InputError(
                f"Other machines could reach {self.host!r}, so it needs a key. "
                "Set CALQUE_API_KEY or pass --api-key, or listen on 127.0.0.1."
            )
