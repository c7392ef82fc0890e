"""Dark for the cab, and light for sunlight."""

from textual.theme import Theme

DARK = Theme(
    name="cab-dark",
    dark=True,
    background="#101418",
    surface="#101418",
    panel="#27313b",
    foreground="#f2f5f7",
    primary="#5cc8ff",
    secondary="#93a1ad",
    accent="#ffb86b",
    success="#57d97c",
    warning="#ffd23f",
    error="#ff6b6b",
)
LIGHT = Theme(
    name="cab-light",
    dark=False,
    background="#ffffff",
    surface="#ffffff",
    panel="#dde3e8",
    foreground="#000000",
    primary="#00479e",
    secondary="#4a555e",
    accent="#9c3d00",
    success="#0a6b2a",
    warning="#8a5a00",
    error="#c00000",
)
