"""Where the grout went: credit by depth, which a re-drill wipes."""

from enum import IntEnum
from typing import NamedTuple

from analysis.acip.drilling import Mean
from analysis.acip.increments import EPSILON, index_at, split


class Known(IntEnum):
    """How much is known of the grout in a length, from least to most."""

    NOTHING = 0
    TOTAL = 1
    PLACE = 2


class Piece(NamedTuple):
    top: float
    bottom: float
    volume: float
    pressure: float
    known: Known


class Grouted:
    """One increment's pieces, and their totals."""

    __slots__ = ("known", "pieces", "pressure", "volume")

    def __init__(self) -> None:
        self.pieces: list[Piece] = []
        self.volume = 0.0
        self.pressure = Mean()
        self.known = Known.PLACE

    def add(self, piece: Piece) -> None:
        self.pieces.append(piece)
        self.volume += piece.volume
        self.pressure.add(piece.pressure, piece.volume)
        if piece.known < self.known:
            self.known = piece.known


def _below(piece: Piece, depth: float) -> Piece | None:
    if piece.top >= depth - EPSILON:
        return piece
    if piece.bottom <= depth:
        return None
    share = (piece.bottom - depth) / (piece.bottom - piece.top)
    return piece._replace(top=depth, volume=piece.volume * share)


class GroutLedger:
    def __init__(self, increment: float) -> None:
        self._increment = increment
        self.cells: dict[int, Grouted] = {}

    def credit(self, top: float, bottom: float, volume: float, pressure: float, known: Known) -> float:
        """Spread `volume` evenly over a move. Returns the part of it that went below ground."""
        placed = 0.0
        for index, upper, lower, share in split(top, bottom, self._increment):
            cell = self.cells.get(index) or self.cells.setdefault(index, Grouted())
            cell.add(Piece(upper, lower, volume * share, pressure, known))
            placed += volume * share
        return placed

    def wipe_above(self, depth: float) -> None:
        last = index_at(depth, self._increment)
        for index in [index for index in self.cells if index <= last]:
            old = self.cells.pop(index)
            for piece in old.pieces:
                if rest := _below(piece, depth):
                    self.cells.setdefault(index, Grouted()).add(rest)

    def volume_below(self, depth: float) -> float | None:
        """The credit below `depth`, or None where a gap hides it."""
        first = index_at(depth, self._increment)
        cells = (cell for index, cell in self.cells.items() if index >= first)
        pieces = [rest for cell in cells for piece in cell.pieces if (rest := _below(piece, depth))]
        if any(piece.known < Known.PLACE for piece in pieces):
            return None
        return sum(piece.volume for piece in pieces)
