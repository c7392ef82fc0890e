"""What a session holds. The meaning of each kind is in docs/session-format.md."""

import json
from typing import Literal, NamedTuple

from analysis.findings import Code

Kind = Literal[
    "job", "bytes", "message", "retained", "up", "down", "disk", "action", "stop", "lost", "correction",
    "altered",  # never stored: a reader puts it where the chain is broken
]  # fmt: skip
DATA_KINDS = ("bytes", "message")
ActionName = Literal[
    "name_next_pile", "note", "acknowledge", "zero_depth", "grout_return",
    "same_hole", "new_hole", "not_a_pile", "built_elsewhere",
    "mark", "set_depth", "splice", "restrike", "correct", "gauge_off", "gauge_on", "exclude", "include",
    "blow", "mend_count", "recount", "set_stroke", "fuel_setting",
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


class DiskProblem(NamedTuple):
    """What a disk entry says. An empty one says that the problem is over."""

    code: Code
    words: str

    def __str__(self) -> str:
        return _DISK_TAGS[self.code] + self.words

    @classmethod
    def decode(cls, data: bytes) -> "DiskProblem | None":
        text = data.decode(errors="replace")
        code = Code.DISK_LOW if text.startswith(_DISK_TAGS[Code.DISK_LOW]) else Code.NOT_STORING
        return cls(code, text.removeprefix(_DISK_TAGS[code])) if text else None


# As the session format has them.
_DISK_TAGS = {Code.DISK_LOW: "disk low: ", Code.NOT_STORING: "not storing: "}
