"""What can be wrong with a pile, and the verdict that follows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, Self

Verdict = Literal["pass", "review", "fail"]
Severity = Literal["review", "fail"]
Level = Literal["go", "ok", "warn", "stop"]


class Code(StrEnum):
    """Every kind of finding, as results spell it, with its severity. docs/results.md says what each means."""

    severity: Severity
    heading: str

    def __new__(cls, code: str, severity: Severity, heading: str = "") -> Self:
        member = str.__new__(cls, code)
        member._value_, member.severity = code, severity
        member.heading = heading or code.replace("_", " ").upper()
        return member

    LOW_GROUT = "low_grout", "fail"
    SHORT_PILE = "short_pile", "fail"
    SHORT_SOCKET = "short_socket", "fail"
    TILT = "tilt", "fail"
    DAMAGE = "damage", "fail"
    LOW_CAPACITY = "low_capacity", "fail"

    LOW_INITIAL_HEAD = "low_initial_head", "review", "LOW HEAD"
    LOW_GROUT_PRESSURE = "low_grout_pressure", "review"
    GROUT_INTERRUPTED = "grout_interrupted", "review"
    PLUG_JAMMED = "plug_jammed", "review"
    LATE_RETURN = "late_return", "review"
    OVER_ROTATION = "over_rotation", "review", "OVER-ROTATION"
    HARD_LAYER = "hard_layer", "review"
    LOW_ESTIMATE = "low_estimate", "review", "LOW CAPACITY"
    POSSIBLE_DAMAGE = "possible_damage", "review"
    OVERSTRESS = "overstress", "review"
    REFUSAL = "refusal", "review", "EARLY REFUSAL"
    DATA_GAP = "data_gap", "review"
    SENSOR_FAULT = "sensor_fault", "review"
    NOT_JUDGED = "not_judged", "review"

    # These raise alarms, and are never found in a pile.
    LINK_DOWN = "link_down", "review"
    NOTHING_DECODES = "nothing_decodes", "review"
    DISK_LOW = "disk_low", "review"
    NOT_STORING = "not_storing", "review"
    NO_RESULT = "no_result", "review"


CODES = {code.value: code for code in Code}


class Message:
    """Words with SI values in them, to be put into the reader's units later.

    A format spec may name a kind of quantity: `Message("Head {:length}", 1.5)`.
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
        return f"Message{(self.template, *self.values)!r}"


@dataclass(frozen=True, slots=True)
class Finding:
    code: Code
    top: float | None
    bottom: float | None
    detail: Message
    redrill_to: float | None = None
    """The depth from which grouting again would clear it, where that can."""
    time: float | None = field(default=None, compare=False)
    """When it first showed, in the time of the samples, where that is known."""

    @property
    def severity(self) -> Severity:
        return self.code.severity


@dataclass(frozen=True, slots=True)
class Advice:
    """The one thing to do next."""

    level: Level
    action: str
    detail: Message


def verdict_of(findings: Iterable[Finding], *, under_way: bool = False) -> Verdict:
    """Return the severity of the worst finding. A pile passes only if it has none, and is finished."""
    severities = {finding.severity for finding in findings}
    return "fail" if "fail" in severities else "review" if severities or under_way else "pass"
