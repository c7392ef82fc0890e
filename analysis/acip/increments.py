"""The grid of increments, which runs down from the ground."""

# Depths are sums of counts, so one that lies on a boundary may miss it by rounding.
EPSILON = 1e-6


def index_at(depth: float, increment: float) -> int:
    """The increment that holds `depth`. A boundary belongs to the increment above it."""
    return 0 if depth <= EPSILON else int((depth - EPSILON) / increment)


def split(top: float, bottom: float, increment: float) -> list[tuple[int, float, float, float]]:
    """(index, top, bottom, share of the whole) for each part of a move that lies below ground."""
    if bottom <= 0:
        return []
    first, last = index_at(top + 2 * EPSILON, increment), index_at(bottom, increment)
    if first >= last and top >= 0:
        return [(last, top, bottom, 1.0)]
    parts = []
    for index in range(first, last + 1):
        upper, lower = max(top, index * increment), min(bottom, (index + 1) * increment)
        parts.append((index, upper, lower, (lower - upper) / (bottom - top)))
    return parts
