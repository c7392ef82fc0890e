"""What the JSON of both kinds of pile shares."""

from datetime import UTC, datetime
from math import isfinite
from typing import Any

from daq.quantities.display import Display
from daq.results.pile import PileResult

Json = dict[str, Any]
SI = Display()


def scaled(value: float | None, size: float = 1.0) -> float | None:
    return round(float(value) / size, 6) + 0.0 if value is not None and isfinite(value) else None


def timestamp(wall: float | None) -> str | None:
    try:
        return None if wall is None else datetime.fromtimestamp(wall, UTC).isoformat(timespec="seconds")
    except (OSError, OverflowError, ValueError):
        return None


def pile_json(pile: PileResult) -> Json:
    return {
        "id": pile.id,
        "kind": pile.kind,
        "depth_m": scaled(pile.depth),
        "verdict": pile.verdict,
        "findings": [
            {
                "code": finding.code,
                "severity": finding.severity,
                "top_m": scaled(finding.top),
                "bottom_m": scaled(finding.bottom),
                "message": SI.message(finding.detail),
            }
            for finding in pile.findings
        ],
    }


def record_json(pile: PileResult) -> Json:
    """Apart from the pile's results, which are the same however and whenever the bytes were recorded."""
    return {
        "pile": pile.id,
        "started": timestamp(pile.record.started),
        "duration_s": scaled(pile.duration),
        "seal": pile.seal,
    }
