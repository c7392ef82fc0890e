"""The [schedule] table, and the file that it names."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import Field, ValidationError, model_validator

from analysis.schedule import ListedIds, Schedule
from daq.config.table import Name, TomlTable, of
from daq.config.toml import checking
from daq.config.typed_tables import MAX_ROWS, read_typed_table
from daq.quantities.headings import NUMBER, TEXT, WITH_UNIT, KnownColumn
from drivers.errors import InputError
from drivers.files.tables.table import Settings


class PlannedPile(TomlTable):
    id: Name
    x: Annotated[float, of("length")] | None = None
    y: Annotated[float, of("length")] | None = None


Row = TypeVar("Row", bound=PlannedPile)
P = TypeVar("P")
_PLACE = {"id", "x", "y"}


class ScheduleTable(TomlTable, Generic[Row]):
    file: str | None = None
    piles: Annotated[tuple[Row, ...], Field(max_length=MAX_ROWS)] = ()
    unused: tuple[str, ...] = ()
    corrected: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.places) < len(self.piles):
            twice = next(pile.id for n, pile in enumerate(self.piles) if self.places[pile.id] != n)
            raise ValueError(f"pile {twice!r} is listed twice")
        return self

    @cached_property
    def ids(self) -> ListedIds:
        return ListedIds(pile.id for pile in self.piles)

    @property
    def places(self) -> dict[str, int]:
        return self.ids.places

    def lacks(self, pile_id: str) -> bool:
        """Return whether there is a schedule, and this pile is not in it."""
        return bool(self.piles) and self.ids.spelling(pile_id) is None

    @cached_property
    def positions(self) -> dict[str, tuple[float, float]]:
        return {p.id: (p.x, p.y) for p in self.piles if p.x is not None and p.y is not None}

    @cached_property
    def unlike_rows(self) -> list[Row]:
        """One row for each design that is listed, whatever its id and position."""
        given = {name for pile in self.piles for name in pile.model_fields_set} - _PLACE
        return list(
            {tuple(getattr(pile, name) for name in given): pile for pile in self.piles[::-1]}.values()
        )

    def planned(self, plan_of: Callable[[dict[str, Any]], P]) -> Schedule[P]:
        """Return the schedule of the plans that `plan_of` makes from each row's own keys."""

        def plan(pile_id: str) -> P:
            return plan_of(self.piles[self.places[pile_id]].model_dump(exclude_none=True, exclude={"x", "y"}))

        return Schedule(self.ids, plan, self.corrected)

    def first_id(self, pile: Any) -> str:
        """[pile] id, where the job gives one."""
        return self.piles[0].id if self.piles and "id" not in pile.model_fields_set else str(pile.id)


_DEPTHS = ("depth", "design depth", "length", "design length", "pile length", "target depth", "tip depth")
_LEVELS = (
    *("level", "elevation", "z", "ground elevation", "ground el", "ground elev", "ground rl", "gl", "egl"),
    *("platform level", "platform elevation", "piling platform level", "ppl"),
)
_COMMON = {
    "id": KnownColumn(
        TEXT, ("pile", "pile id", "pile no", "pile number", "pile name", "name", "mark", "no", "ref")
    ),
    "x": KnownColumn("length", ("easting", "east", "e", "position x")),
    "y": KnownColumn("length", ("northing", "north", "n", "position y")),
}
COLUMNS = {
    "acip": _COMMON
    | {
        "diameter": KnownColumn("length", ("dia", "diam", "pile diameter", "ø")),
        "design_depth": KnownColumn("length", _DEPTHS),
        "auger_pitch": KnownColumn("length", ("pitch",)),
        "feed": KnownColumn(TEXT, ("grout feed",)),
        "rake": KnownColumn(WITH_UNIT, ("batter",)),
        "cutoff_depth": KnownColumn("length", ("cutoff", "depth to cutoff")),
        "ground_level": KnownColumn("length", _LEVELS),
        "cutoff_level": KnownColumn(
            "length", ("cutoff elevation", "cutoff el", "cutoff elev", "cutoff rl", "col")
        ),
        "min_grout_factor": KnownColumn(NUMBER, ("grout factor", "minimum grout factor")),
        "target_grout_factor": KnownColumn(NUMBER),
        "min_initial_head": KnownColumn("length", ("initial head", "head")),
        "min_grout_pressure": KnownColumn("pressure", ("grout pressure",)),
        "max_tilt": KnownColumn("tilt", ("tilt", "maximum tilt")),
        "capacity": KnownColumn("load", ("required capacity", "ultimate capacity")),
        "min_socket": KnownColumn("length", ("socket", "socket length")),
        "max_turns_per_pitch": KnownColumn(NUMBER, ("turns per pitch",)),
    },
    "driven": _COMMON
    | {
        "min_depth": KnownColumn("length", (*_DEPTHS, "minimum depth")),
        "capacity": KnownColumn("force", ("required capacity", "resistance")),
        "refusal_blows": KnownColumn(NUMBER, ("refusal",)),
        "max_compression": KnownColumn("pressure"),
        "max_tension": KnownColumn("pressure"),
    },
}


def read_schedule(path: Path, kind: str, row_type: type[PlannedPile], settings: Settings) -> dict[str, Any]:
    """The keys of [schedule] that stand for the file."""
    listing = read_typed_table(path, COLUMNS[kind], ["id"], settings)
    seen: dict[object, int] = {}
    for line, row in zip(listing.lines, listing.rows, strict=True):
        if (first := seen.setdefault(row["id"], line)) != line:
            raise InputError(f"{path}: line {line}: pile {row['id']!r} is at line {first} too")
        try:
            row_type.model_validate(row)
        except ValidationError:
            with checking(f"{path}: line {line}"):
                raise
    return {"piles": listing.rows, "unused": listing.unused}
