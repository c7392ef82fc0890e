"""The boring's layers, beside the logs."""

from typing import Any

from analysis.ground.profile import Ground
from dashboard.formatting.text import printable
from dashboard.widgets.drawing import Drawing

_PATTERNS = {"fill": "~", "clay": "-", "silt": "‥", "sand": "·", "gravel": "o"}
_PATTERNS |= {"till": "×", "shale": "=", "rock": "#"}


def paint_strata(
    canvas: Drawing[Any], ground: Ground, found: float | None, left: int, width: int, top: int, per_row: float
) -> None:
    """Paint the layers at `per_row` metres a row, and mark `found`, where the drilling turned hard."""
    canvas.put(left, 0, "boring".rjust(width), style="bold")
    above = None
    for row in range(canvas.size.height - top):
        if (layer := ground.layer_at((row + 0.5) * per_row)) is None:
            canvas.put(left, top + row, "?" * width, "warning")
            continue
        name = printable(layer.label if len(layer.label) <= width else layer.material) * (layer is not above)
        hard = layer in ground.hard_layers
        canvas.put(left, top + row, _PATTERNS[layer.material] * width, "accent" if hard else "secondary")
        canvas.put(left, top + row, name[:width], "accent" if hard else "foreground", "bold" * hard)
        above = layer
    if found is not None:
        row = min(top + int(found / per_row), canvas.size.height - 1)
        canvas.put(left + width - 2, row, " ▶", "warning", "bold")
