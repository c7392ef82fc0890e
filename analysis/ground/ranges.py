"""Saying that a value is outside what a method covers."""

from analysis.findings import Phrase

_ROUNDING = 1e-9  # so that a limit typed in other units is still inside


class OutOfRange(ValueError):
    """The method cannot answer. `phrase` says why, in values that the reader's units can be given to."""

    def __init__(self, phrase: Phrase) -> None:
        super().__init__(repr(phrase))
        self.phrase = phrase


def outside(name: str, value: float, low: float, high: float, kind: str = ".3g") -> Phrase | None:
    if low - abs(low) * _ROUNDING <= value <= high + abs(high) * _ROUNDING:
        return None
    shown = "{:" + kind + "}"
    return Phrase(
        f"{{}} is {shown}, outside the method's range of {shown} to {shown}", name, value, low, high
    )


def require(name: str, value: float, low: float, high: float, kind: str = ".3g") -> None:
    if phrase := outside(name, value, low, high, kind):
        raise OutOfRange(phrase)
