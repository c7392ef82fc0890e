"""Small pieces of wording that screens and printed results share."""

import time
import unicodedata

MARKS = {"pass": "✔", "review": "▲", "fail": "✖"}
"""So that nothing rests on colour alone."""
COLOURS = {"pass": "success", "review": "warning", "fail": "error"}
"""As a theme names them."""
TERMINAL_COLOURS = {"pass": "green", "review": "yellow", "fail": "red"}


def printable(text: str) -> str:
    """Return `text` with its control characters replaced, so that a terminal obeys none of it."""
    if text.isprintable():
        return text
    hidden = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join(" " if c.isspace() else "�" if unicodedata.category(c) in hidden else c for c in text)


def verdict_words(verdict: str) -> str:
    return f"{MARKS[verdict]} {verdict.upper()}"


def _local(wall: float | None, form: str) -> str:
    try:
        return "" if wall is None else time.strftime(form, time.localtime(wall))
    except (OSError, OverflowError, ValueError):
        return ""


def time_of_day(wall: float | None) -> str:
    return _local(wall, "%H:%M:%S")


def date_and_time(wall: float | None) -> str:
    return _local(wall, "%Y-%m-%d %H:%M")


def elapsed(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
