"""What a session holds. The meaning of each kind is in docs/session-format.md."""

import json
from typing import Literal, NamedTuple

Kind = Literal["job", "bytes", "message", "retained", "up", "down", "action", "stop"]
ActionName = Literal["name_next_pile", "zero_depth", "grout_return", "note", "acknowledge"]


class Entry(NamedTuple):
    kind: Kind
    clock: float
    """Seconds since the session began. It never steps back."""
    data: bytes = b""
    source: int | None = None
    topic: str | None = None
    wall: float | None = None
    """Seconds since 1970 by the computer's clock, which may step."""


class Action(NamedTuple):
    """Something that the operator did."""

    name: ActionName
    text: str = ""

    def encode(self) -> bytes:
        return json.dumps({"action": self.name, "text": self.text}).encode()

    @classmethod
    def decode(cls, data: bytes) -> "Action":
        fields = json.loads(data)
        return cls(fields["action"], fields["text"])
