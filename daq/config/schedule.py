"""The [schedule] table, and the file that it names."""

import math
import re
from collections import ChainMap
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import Field, ValidationError, model_validator

from analysis.naming import id_key, ids_in
from analysis.schedule import ListedIds, Schedule
from daq.config.table import Name, TomlTable, of
from daq.config.toml import checking
from daq.config.typed_tables import MAX_ROWS, TypedRow, read_typed_tables
from daq.quantities.headings import FACTOR, NUMBER, TEXT, WITH_UNIT, KnownColumn
from daq.quantities.units import parse_quantity, parse_rake
from drivers.errors import InputError
from drivers.files.tables.table import Settings


class PlannedPile(TomlTable):
    id: Name
    x: Annotated[float, of("length")] | None = None
    y: Annotated[float, of("length")] | None = None


Row = TypeVar("Row", bound=PlannedPile)
P = TypeVar("P")
_LEAST_FACTOR = 0.6
_PLACE = {"id", "x", "y"}


class ScheduleTable(TomlTable, Generic[Row]):
    file: str | None = None
    piles: Annotated[tuple[Row, ...], Field(max_length=MAX_ROWS)] = ()
    unused: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """About how its file was read."""
    doubts: tuple[str, ...] = ()
    """What it asks of the piles that could not be used, so that none may pass."""
    sheet: Name | None = None
    corrected: dict[str, str] = Field(default_factory=dict)
    overrides: dict[str, Row] = Field(default_factory=dict)
    """Keys that the office corrected for one pile, by its recorded id."""
    recorded_order: tuple[str, ...] | None = None
    """The ids of the schedule that a session was recorded with, where this one revises it."""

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

        def plan(listed: str | None, recorded: str | None) -> P:
            rows = [self.overrides[recorded]] if recorded else []
            rows += [self.piles[self.places[listed]]] if listed else []
            given = (row.model_dump(exclude_none=True, exclude={"x", "y"}) for row in rows)
            return plan_of(dict(ChainMap(*given)))

        order = None if self.recorded_order is None else ListedIds(self.recorded_order)
        return Schedule(self.ids, plan, self.corrected, self.overrides, order)

    def first_id(self, pile: Any) -> str:
        """[pile] id, where the job gives one."""
        return self.piles[0].id if self.piles and "id" not in pile.model_fields_set else str(pile.id)


_DEPTHS = ("depth", "design depth", "length", "design length", "pile length", "target depth", "tip depth")
_AS_DESIGNED = "pile design min required req specified planned proposed nominal estimated est"
_OF_THE_TIP = f"{_AS_DESIGNED} target tip to bored drill drilled drilling embedded total below ground depth"
_OF_A_CAPACITY = "pile required req min ultimate nominal driving"
_LEVELS = (
    *("level", "elevation", "z", "ground elevation", "ground el", "ground elev", "ground rl", "gl", "egl"),
    *("platform level", "platform elevation", "piling platform level", "ppl"),
)
_IDS = ("piles", "pile nos", "pile numbers", "pile ids", "pile mark", "pile ref", "pile nr")
_COMMON = {
    "id": KnownColumn(
        TEXT, ("pile", "pile id", "pile no", "pile number", "pile name", "name", "mark", "no", "ref", *_IDS)
    ),
    "first_id": KnownColumn(TEXT, ("from pile", "first pile"), "no id"),
    "last_id": KnownColumn(TEXT, ("to pile", "last pile"), "no id"),
    "x": KnownColumn("length", ("easting", "east", "e", "position x")),
    "y": KnownColumn("length", ("northing", "north", "n", "position y")),
    "rake": KnownColumn(WITH_UNIT, ("batter",)),
    "ground_level": KnownColumn("length", _LEVELS, "existing original working surface"),
    "tip_level": KnownColumn("length", (), f"{_AS_DESIGNED} target"),
    "cutoff_level": KnownColumn(
        "length", ("cutoff elevation", "cutoff el", "cutoff elev", "cutoff rl", "col")
    ),
}
COLUMNS = {
    "acip": _COMMON
    | {
        "diameter": KnownColumn(
            "length", ("dia", "diam", "pile diameter", "ø", "⌀", "size", "d"), f"{_AS_DESIGNED} auger"
        ),
        "design_depth": KnownColumn("length", (*_DEPTHS, "l"), _OF_THE_TIP),
        "auger_pitch": KnownColumn("length", ("pitch",)),
        "feed": KnownColumn(TEXT, ("grout feed",)),
        "cutoff_depth": KnownColumn("length", ("cutoff", "depth to cutoff")),
        "min_grout_factor": KnownColumn(
            FACTOR,
            ("grout factor", "minimum grout factor", "grout ratio", "gf", "min grout"),
            f"{_AS_DESIGNED} volume",
        ),
        "target_grout_factor": KnownColumn(FACTOR),
        "min_initial_head": KnownColumn("length", ("initial head", "head")),
        "min_grout_pressure": KnownColumn("pressure", ("grout pressure",)),
        "max_tilt": KnownColumn("tilt", ("tilt", "maximum tilt")),
        "capacity": KnownColumn("load", ("required capacity", "ultimate capacity"), _OF_A_CAPACITY),
        "min_socket": KnownColumn("length", ("socket", "socket length")),
        "max_turns_per_pitch": KnownColumn(NUMBER, ("turns per pitch",)),
    },
    "driven": _COMMON
    | {
        "min_depth": KnownColumn("length", (*_DEPTHS, "minimum depth"), _OF_THE_TIP),
        "capacity": KnownColumn("force", ("required capacity", "resistance"), _OF_A_CAPACITY),
        "design_load": KnownColumn("force"),
        "min_blows": KnownColumn(NUMBER, ("minimum blows", "required blows")),
        "min_stroke": KnownColumn("length", ("minimum stroke", "required stroke")),
        "refusal_blows": KnownColumn(NUMBER, ("refusal",)),
        "max_compression": KnownColumn("pressure"),
        "max_tension": KnownColumn("pressure"),
    },
}


def read_schedule(
    path: Path, kind: str, row_type: type[PlannedPile], settings: Settings, ground_level: float | None
) -> dict[str, Any]:
    """Return the keys of [schedule] that stand for the file. Each visible sheet adds its piles.

    `ground_level` (m) is the job's, for a pile whose row gives the level of its tip and not of the ground.
    """
    sheets = [listing for _, listing in read_typed_tables(path, COLUMNS[kind], ["id", "first_id"], settings)]
    doubts = list[str]()
    warnings = [words for listing in sheets for words in listing.warnings]
    chosen: dict[str, tuple[tuple[bool, bool], TypedRow]] = {}
    for row in (row for listing in sheets for row in listing.rows):
        _join_ids(row)
        with checking(f"{path}: {row.place}"):
            if not _add_depth(row, "design_depth" if kind == "acip" else "min_depth", ground_level):
                doubts = [
                    f"{path.name} gives the tips' levels. Give [pile] ground_level, or a column of them"
                ]
        _check_row(path, row, row_type)
        names = ids_in(str(row.values["id"]), MAX_ROWS)
        if len(chosen) + len(names) > 2 * MAX_ROWS:
            raise InputError(f"{path}: is over the limit of {MAX_ROWS:,} piles")
        # A row that can be seen overrules a hidden one, and a pile's own row overrules a range.
        rank = (not row.hidden, len(names) == 1)
        for name in names:
            if (earlier := chosen.get(name)) and earlier[0] == rank:
                hint = '. To use one sheet, set [schedule] sheet = "…"' * (len(sheets) > 1)
                raise InputError(f"{path}: {row.place}: pile {name!r} is at {earlier[1].place} too{hint}")
            if earlier is None or earlier[0] < rank:
                chosen[name] = rank, row
    best: dict[str, tuple[bool, bool]] = {}
    for name, (rank, _) in chosen.items():
        best[id_key(name)] = max(rank, best.get(id_key(name), rank))
    rows = {name: row for name, (rank, row) in chosen.items() if rank == best[id_key(name)]}
    if len(rows) > MAX_ROWS:
        raise InputError(f"{path}: is over the limit of {MAX_ROWS:,} piles")
    if hidden := [name for name, row in rows.items() if row.hidden]:
        warnings.append(f"{path.name}: hidden rows were used, for {', '.join(hidden[:12])}")
    unused = list(dict.fromkeys(label for listing in sheets for label in listing.unused))
    piles = [row.values | {"id": name} for name, row in rows.items()]
    said = {"warnings": warnings, "doubts": doubts}
    return {"piles": piles, "unused": unused} | {key: words for key, words in said.items() if words}


def _join_ids(row: TypedRow) -> None:
    """Write a row's piles in one cell, with the words that `ids_in` knows."""
    first, last = row.values.pop("first_id", None), row.values.pop("last_id", None)
    text = str(row.values.get("id") or (f"{first} to {last}" if last and last != first else first))
    text = re.sub(r"\s*(?:→|->)\s*", " to ", text)
    row.values["id"] = text.replace("/", ", ") if re.fullmatch(r"(\D+)\d+(?: ?/ ?\1\d+)+", text) else text


def _add_depth(row: TypedRow, key: str, ground_level: float | None) -> bool:
    """Turn the level of a pile's tip into its depth. Return False if that is needed and cannot be done."""
    if (tip := row.values.pop("tip_level", None)) is None or key in row.values:
        return True
    if "ground_level" in row.values:
        ground_level = parse_quantity(row.values["ground_level"], "length")
    if ground_level is not None:
        along = math.hypot(1, parse_rake(row.values.get("rake", 0)))
        row.values[key] = f"{(ground_level - parse_quantity(tip, 'length')) * along:.9g} m"
    return ground_level is not None


def _check_row(path: Path, row: TypedRow, row_type: type[PlannedPile]) -> None:
    try:
        if isinstance(factor := row.values.get("min_grout_factor"), float) and factor < _LEAST_FACTOR:
            raise ValueError(
                f"a grout factor of {factor:g} leaves the hole part empty. For 15 % over, write 1.15"
            )
        row_type.model_validate(row.values | {"id": str(row.values["id"])[:80]})
    except (ValidationError, ValueError):
        with checking(f"{path}: {row.place}"):
            raise
