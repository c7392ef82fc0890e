"""Small pieces of wording that screens and printed results share."""

import time
import unicodedata

MARKS = {"pass": "✔", "review": "▲", "fail": "✖"}
"""So that nothing rests on colour alone."""


def printable(text: str) -> str:
    """Text from outside, with nothing left in it that a terminal would obey."""
    if text.isprintable():
        return text
    hidden = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join(" " if c.isspace() else "�" if unicodedata.category(c) in hidden else c for c in text)


def verdict_words(verdict: str) -> str:
    return f"{MARKS[verdict]} {verdict.upper()}"


def time_of_day(wall: float | None) -> str:
    try:
        return "" if wall is None else time.strftime("%H:%M:%S", time.localtime(wall))
    except (OSError, OverflowError, ValueError):
        return ""


def elapsed(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
