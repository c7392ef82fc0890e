"""Thousands of delimited lines as one array. At the least doubt it gives up, and they are read singly."""

from contextlib import suppress
from typing import Any

import numpy as np

from drivers.protocols.decoder import MAX_LINE, Decoded, Frame, WireLayout

_CHECKSUMS = np.array([list(f"*{n:02X}".encode()) for n in range(256)], np.uint8)


def read_lines(
    begun: bytes, chunks: list[bytes], layout: WireLayout, columns: list[int]
) -> tuple[Decoded[Frame], bytes] | None:
    """Return the frames in `chunks`, which go on from the line `begun`, and the next line's start."""
    text, _, unfinished = (begun + b"".join(chunks)).replace(b"\r", b"\n").rpartition(b"\n")
    letters = np.frombuffer(text + b"\n", np.uint8)
    breaks = np.flatnonzero(letters == ord("\n"))
    lengths = np.diff(breaks, prepend=-1) - 1
    ends, starts = breaks[lengths > 0], (breaks - lengths)[lengths > 0]
    if (
        not len(ends)
        or layout.delimiter not in tuple(",;\t|")
        or max(lengths.max(), len(unfinished)) > MAX_LINE
    ):
        return None
    if layout.nmea:
        if (ends - starts).min() < 4 or not text.count(b"$") == text.count(b"*") == len(ends):
            return None
        sums = np.bitwise_xor.accumulate(letters)
        is_wrong = letters[ends[:, None] + (-3, -2, -1)] != _CHECKSUMS[sums[ends - 4] ^ sums[starts]]
        if is_wrong.any() or (letters[starts] != ord("$")).any():
            return None
    delimiters = np.flatnonzero(letters == ord(layout.delimiter))
    if (np.diff(delimiters.searchsorted(ends), prepend=0) != len(layout.fields) - 1).any():
        return None
    cell_ends = np.column_stack([delimiters.reshape(len(ends), -1), ends - 3 * layout.nmea])
    values = _numbers(text, letters, cell_ends, layout, columns)
    if len(values) != len(ends) or not np.isfinite(values).all():
        return None
    arrived = len(begun) + np.cumsum(list(map(len, chunks)))
    return Decoded(values, arrived.searchsorted(ends, "right").tolist()), unfinished


def _numbers(text: bytes, letters: Any, cell_ends: Any, layout: WireLayout, columns: list[int]) -> Any:
    """Return a row for each line, or none if some wanted cell is no number."""

    def read(kind: type, dropped: bytes) -> Any:
        lines = text.translate(None, dropped + b"$" * layout.nmea).decode("ascii").split("\n")
        return np.loadtxt(
            lines, kind, "*" if layout.nmea else None, layout.delimiter, usecols=columns, ndmin=2
        )

    # Whole numbers are read several times faster, so the points are taken out and put back.
    points, powers = np.flatnonzero(letters == ord(".")), np.ones(cell_ends.shape)
    cells = cell_ends.ravel().searchsorted(points)
    decimals = cell_ends.ravel()[cells] - points - 1
    is_digit = letters[np.concatenate((points + 1, points + decimals))] >= ord("0")
    if is_digit.all() and np.diff(cells).all() and (decimals <= 22).all():
        powers.ravel()[cells] = 10.0**decimals
        with suppress(ValueError):
            if np.abs(whole := read(np.int64, b".") * 1.0).max() < 2**53:
                return whole / powers[:, columns]
    with suppress(ValueError):
        return read(float, b"")
    return ()
