"""What a session holds. The meaning of each kind is in docs/session-format.md."""

import json
from typing import Literal, NamedTuple

Kind = Literal[
    "job", "bytes", "message", "retained", "up", "down", "disk", "action", "stop", "lost", "correction",
    "altered",  # never stored: a reader puts it where the chain is broken
    "finding",  # never stored: an imported file brings it, about the pile of the rows before it
    "lapse",  # never stored: an imported file says that its counters missed something here
]  # fmt: skip
ActionName = Literal[
    "name_next_pile", "note", "acknowledge", "zero_depth", "grout_return",
    "same_hole", "new_hole", "not_a_pile",
    "mark", "set_depth", "splice", "restrike", "correct", "gauge_off", "gauge_on", "exclude", "include",
]  # fmt: skip


class Entry(NamedTuple):
    kind: Kind
    clock: float
    """Seconds since the session began. It never steps back."""
    data: bytes = b""
    source: int | None = None
    topic: str | None = None
    wall: float | None = None
    """Seconds since 1970 by the computer's clock, which may step."""
    number: int = 0
    hash: bytes = b""
    """Its place in the chain, once it has one."""


class Action(NamedTuple):
    """Something that the operator did."""

    name: ActionName
    text: str = ""
    value: float | None = None
    """In SI."""

    def encode(self) -> bytes:
        value = {} if self.value is None else {"value": self.value}
        return json.dumps({"action": self.name, "text": self.text, **value}).encode()

    @classmethod
    def decode(cls, data: bytes) -> "Action":
        fields = json.loads(data)
        return cls(fields["action"], fields["text"], fields.get("value"))
