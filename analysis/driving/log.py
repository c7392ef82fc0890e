"""The rows of a driving log."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple


class Spread(NamedTuple):
    mean: float | None = None
    most: float | None = None
    least: float | None = None

    @classmethod
    def of(cls, values: list[float]) -> "Spread":
        """Return the mean, the greatest and the least of `values`."""
        return cls(sum(values) / len(values), max(values), min(values)) if values else cls()

    @property
    def in_order(self) -> bool:
        known = [value for value in (self.least, self.mean, self.most) if value is not None]
        return known == sorted(known)


@dataclass(frozen=True, slots=True)
class LogRow:
    depth: float | None
    """Of the tip, at the row's end."""
    length: float | None
    blows: int
    spreads: Mapping[str, Spread]
    flagged: int = 0
    stated_count: float | None = None
    """In blows a metre, where a log gives that. It is more exact than whole blows over a short length."""
    capacity: float | None = None
    """From its count and its stroke, where the job's method gives one."""

    @property
    def set(self) -> float | None:
        if self.stated_count:
            return 1 / self.stated_count
        return self.length / self.blows if self.length is not None and self.blows else None

    @property
    def blows_per_metre(self) -> float | None:
        return self.stated_count or (self.blows / self.length if self.length else None)

    def spread(self, quantity: str) -> Spread:
        """Return the mean, greatest and least of a figure such as rmx, in SI, over this row's blows."""
        return self.spreads.get(quantity, Spread())


class DrivingBreak(NamedTuple):
    kind: Literal["pause", "splice", "restrike"]
    after: int
    """The number of blows before it."""
    depth: float | None
    seconds: float | None = None
    """Without a blow. Known once driving has gone on."""
