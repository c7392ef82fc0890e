"""Saying that a value is outside what a method covers."""

from analysis.findings import Message

_ROUNDING = 1e-9  # so that a limit typed in other units is still inside


class OutOfRange(ValueError):
    """The method cannot answer. `message` says why, in values that the reader's units can be given to."""

    def __init__(self, message: Message) -> None:
        super().__init__(repr(message))
        self.message = message


def outside(name: str, value: float, low: float, high: float, kind: str = ".3g") -> Message | None:
    """Return a message that names the range, or None if the value is in it. `kind` formats the numbers."""
    if low - abs(low) * _ROUNDING <= value <= high + abs(high) * _ROUNDING:
        return None
    shown = "{:" + kind + "}"
    words = f"{{}} is {shown}, outside the method's range of {shown} to {shown}"
    return Message(words, name, value, low, high)


def require(name: str, value: float, low: float, high: float, kind: str = ".3g") -> None:
    """Return if the value is in the range, and otherwise raise OutOfRange with the message of `outside`."""
    if message := outside(name, value, low, high, kind):
        raise OutOfRange(message)
