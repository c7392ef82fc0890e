"""Commented jobs to start from: a kind of pile, joined to a way of wiring it."""

from importlib.resources import files

_PARTS = {
    "acip": ("acip", "lines"),
    "acip-modbus": ("acip", "modbus"),
    "acip-mqtt": ("acip", "mqtt"),
    "driving": ("driven", "impact", "gauges"),
    "vibratory": ("driven", "vibratory", "gauges"),
    "counting": ("counting",),
}


def template(kind: str) -> str:
    return "\n".join(files(__name__).joinpath(f"{part}.toml").read_text("utf-8") for part in _PARTS[kind])
