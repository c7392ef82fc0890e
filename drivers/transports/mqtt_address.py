"""mqtt://host:port/topic, taken apart, and a client's credentials."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit


def is_mqtt(url: str) -> bool:
    return url.lower().startswith(("mqtt://", "mqtts://"))


class MqttAddress(NamedTuple):
    host: str
    port: int
    topic: str
    tls: bool

    @classmethod
    def parse(cls, url: str) -> "MqttAddress":
        """Raises ValueError."""
        scheme, _, rest = url.partition("://")
        # Split by hand: in a topic, # is a wildcard and ? is a letter.
        authority, _, topic = rest.partition("/")
        slash_in_password = "@" in topic and ":" in authority and not authority.rpartition(":")[2].isdecimal()
        if "@" in authority or slash_in_password:
            raise ValueError("a url may hold no user or password, because the job is stored in the session")
        parts = urlsplit(f"//{authority}")
        if not parts.hostname or not topic:
            raise ValueError("write it as mqtt://host:port/topic")
        levels = topic.split("/")
        if "#" in levels[:-1] or any(len(level) > 1 and set(level) & {"#", "+"} for level in levels):
            raise ValueError("in a topic, + must be a whole level, and # the whole last level")
        tls = scheme.lower() == "mqtts"
        return cls(parts.hostname, parts.port or (8883 if tls else 1883), topic, tls)

    def covers(self, topic: str) -> bool:
        """Return whether a subscription to this address gets messages on `topic`."""
        from paho.mqtt.client import topic_matches_sub

        return topic_matches_sub(self.topic, topic)


@dataclass(frozen=True, slots=True)
class Login:
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None
