"""A table's column or a device's field, and what its readings look like."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import nan
from typing import Self

import numpy as np

from analysis.arrays import Floats, held, median
from drivers.protocols.decoder import WantedField, number_parser

_HEXADECIMAL = re.compile(r"(?:[0-9A-F]{2})+|(?:[0-9a-f]{2})+")
_DATED = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d")


@dataclass(eq=False)
class Signal:
    field: str
    """As a job's [channels] name it."""
    name: str
    """The words of it that may say what it measures."""
    unit: str
    """Empty unless the data states one."""
    values: Floats
    """One for each sample, with NaN where it has none."""
    example: str = ""
    is_hexadecimal: bool = False
    is_clock: bool = False
    """It is written as dates or as times of day."""

    @classmethod
    def of_texts(cls, field: str, name: str, unit: str, texts: Sequence[str]) -> Self:
        given = [text for text in texts if text]
        is_hexadecimal = (
            len(set(map(len, given))) == 1
            and all(map(_HEXADECIMAL.fullmatch, given))
            and not all(map(str.isdecimal, given))
        )
        reader = WantedField(field, number_parser(16)) if is_hexadecimal else WantedField(field)
        values = np.full(len(texts), nan)
        for row, text in enumerate(texts):
            with suppress(ValueError):
                values[row] = reader.read(text)
        example = given[-1] if given else ""
        return cls(field, name, unit, values, example, is_hexadecimal, bool(_DATED.match(example)))

    @property
    def known(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    @property
    def summary(self) -> str:
        """Its readings in a few words, for a comment."""
        if not len(self.known):
            return self.example[:24]
        return " to ".join(dict.fromkeys(f"{end:.13g}" for end in (self.known.min(), self.known.max())))

    @property
    def span(self) -> float:
        """From its least reading to its greatest, without the few that may be a device's error codes."""
        if not len(self.known):
            return 0.0
        return float(np.ptp(np.quantile(self.known, [0.01, 0.99], method="nearest")))

    @property
    def step(self) -> float:
        """Its usual change from one reading to the next, or NaN."""
        return median(np.diff(self.known))

    @property
    def changes(self) -> Floats:
        """Its change at each sample."""
        return np.nan_to_num(np.diff(held(self.values), prepend=nan))

    @property
    def is_whole(self) -> bool:
        return bool((self.known % 1 == 0).all())

    @property
    def ticks(self) -> bool:
        """Whether it rises evenly, as a clock or a frame's number does."""
        steps = np.diff(self.known)
        if len(steps) < 2 or not self.step > 0:
            return False
        return bool((steps > 0).mean() > 0.95 and (np.abs(steps / self.step - 1) < 0.2).mean() > 0.8)

    @property
    def is_total(self) -> bool:
        """Whether it rises, and falls only when it is reset."""
        return self.span > 0 and (self.changes > 0).sum() > 20 * (self.changes < 0).sum()

    @property
    def roughness(self) -> float:
        """Its greatest usual change, as a share of its span. A tip moves smoothly, and a pressure jumps."""
        jumps = np.sort(np.abs(self.changes))[::-1]
        return float(jumps[len(jumps) // 200] / self.span) if self.span else np.inf

    @property
    def one_sidedness(self) -> float:
        """From 0 for a swing that sums to nothing, as an acceleration does, to 1 for a push."""
        swing = self.known - median(self.known)
        swing = swing[np.abs(swing) > 0.05 * np.abs(swing).max(initial=0)]
        return float(abs(swing.sum()) / np.abs(swing).sum()) if len(swing) else 0.0
