"""The boring's layers, beside the logs."""

from typing import TYPE_CHECKING

from analysis.ground.profile import Ground
from dashboard.formatting.text import printable

if TYPE_CHECKING:
    from dashboard.widgets.depth_logs import DepthLogs

_PATTERNS = {
    "fill": "~",
    "clay": "-",
    "silt": "‥",
    "sand": "·",
    "gravel": "o",
    "till": "×",
    "shale": "=",
    "rock": "#",
}


def paint_strata(
    canvas: "DepthLogs", ground: Ground, found: float | None, left: int, width: int, top: int, per_row: float
) -> None:
    """`found` is where the drilling turned hard."""
    canvas.put(left, 0, "boring".rjust(width), style="bold")
    above = None
    for row in range(canvas.size.height - top):
        if (layer := ground.layer_at((row + 0.5) * per_row)) is None:
            canvas.put(left, top + row, "?" * width, "warning")
            continue
        name = (
            "" if layer is above else printable(layer.label if len(layer.label) <= width else layer.material)
        )
        hard = layer in ground.hard_layers
        canvas.put(left, top + row, _PATTERNS[layer.material] * width, "accent" if hard else "secondary")
        canvas.put(left, top + row, name[:width], "accent" if hard else "foreground", "bold" * hard)
        above = layer
    if found is not None:
        canvas.put(
            left + width - 2, min(top + int(found / per_row), canvas.size.height - 1), " ▶", "warning", "bold"
        )
