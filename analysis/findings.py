"""What can be wrong with a pile, and the verdict that follows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

Verdict = Literal["pass", "review", "fail"]
Level = Literal["go", "ok", "warn", "stop"]

_FAILING = frozenset({"low_grout", "short_pile", "short_socket", "tilt", "damage", "low_capacity"})


class Message:
    """Words with SI values in them, to be put into the reader's units later.

    A format spec may name a kind of quantity: `Phrase("Head {:length}", 1.5)`.
    """

    __slots__ = ("template", "values")

    def __init__(self, template: str, *values: float | str) -> None:
        self.template = template
        self.values = values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.template, self.values) == (other.template, other.values)

    def __hash__(self) -> int:
        return hash((self.template, self.values))

    def __repr__(self) -> str:
        return f"Phrase{(self.template, *self.values)!r}"


@dataclass(frozen=True, slots=True)
class Finding:
    code: str
    top: float | None
    bottom: float | None
    detail: Message
    redrill_to: float | None = None
    """The depth from which grouting again would clear it, where that can."""
    time: float | None = field(default=None, compare=False)
    """When it first showed, in the time of the samples, where that is known."""

    @property
    def severity(self) -> Literal["review", "fail"]:
        return "fail" if self.code in _FAILING else "review"


@dataclass(frozen=True, slots=True)
class Advice:
    """The one thing to do next."""

    level: Level
    action: str
    detail: Message


def verdict_of(findings: Iterable[Finding]) -> Verdict:
    severities = {finding.severity for finding in findings}
    return "fail" if "fail" in severities else "review" if severities else "pass"
