"""What the JSON of both kinds of pile shares."""

from collections.abc import Sequence
from math import isfinite
from typing import Any

from analysis.findings import Finding, verdict_of
from daq.display import Display

Json = dict[str, Any]
SI = Display()


def scaled(value: float | None, size: float = 1.0) -> float | None:
    return round(float(value) / size, 6) + 0.0 if value is not None and isfinite(value) else None


def pile_json(pile_id: str, kind: str, depth: float | None, findings: Sequence[Finding]) -> Json:
    return {
        "id": pile_id,
        "kind": kind,
        "depth_m": scaled(depth),
        "verdict": verdict_of(findings),
        "findings": [
            {
                "code": finding.code,
                "severity": finding.severity,
                "top_m": scaled(finding.top),
                "bottom_m": scaled(finding.bottom),
                "message": SI.phrase(finding.detail),
            }
            for finding in findings
        ],
    }
