"""An ACIP job's [pile], [criteria] and [rig] tables. A key left out takes the analysis's default."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from analysis.acip.plan import AcipCriteria, AcipPlan, Feed, Rig
from daq.config.borings import GroundTable
from daq.config.job import AcipJob, JobTables
from daq.config.schedule import PlannedPile, ScheduleTable
from daq.config.table import LOWER_CASE, NOT_NEGATIVE, POSITIVE, Duration, Length, Name, TomlTable, of
from daq.config.wiring import wire_up
from daq.quantities.channels import CHANNELS, ORDERING, RIG_CHANNELS, sample_column
from daq.quantities.units import parse_rake

_MOST_STROKES = 1.2  # a second

Distance = Annotated[float, of("length"), NOT_NEGATIVE]
Level = Annotated[float, of("length")]
Rake = Annotated[float, BeforeValidator(parse_rake)]
Factor = Annotated[float, POSITIVE]


class DesignTable(TomlTable):
    """The keys of [pile] that a schedule may give for each pile."""

    diameter: Length | None = None
    design_depth: Length | None = None
    auger_pitch: Length | None = None
    feed: Annotated[Feed, LOWER_CASE] | None = None
    cutoff_depth: Distance | None = None
    rake: Rake | None = None
    ground_level: Level | None = None
    cutoff_level: Level | None = None


class AcipPileTable(DesignTable):
    id: Name = "P-1"
    kind: Annotated[Literal["acip"], LOWER_CASE]
    one_hole: bool = False


class AcipCriteriaTable(TomlTable):
    increment: Length | None = None
    min_grout_factor: Annotated[float, POSITIVE] | None = None
    target_grout_factor: Annotated[float, POSITIVE] | None = None
    min_initial_head: Annotated[float, of("length"), NOT_NEGATIVE] | None = None
    min_grout_pressure: Annotated[float, of("pressure"), NOT_NEGATIVE] | None = None
    jam_pressure: Annotated[float, of("pressure"), POSITIVE] | None = None
    max_tilt: Annotated[float, of("tilt"), POSITIVE] | None = None
    max_turns_per_pitch: Annotated[float, POSITIVE] | None = None
    max_grout_delay: Duration | None = None
    max_grout_pause: Duration | None = None
    max_gap: Duration | None = None
    depth_tolerance: Annotated[float, of("length"), NOT_NEGATIVE] | None = None
    redrill_overlap: Length | None = None
    capacity: Annotated[float, of("load"), POSITIVE] | None = None
    min_socket: Length | None = None
    refusal_rate: Annotated[float, of("speed"), POSITIVE] | None = None
    refusal_length: Length | None = None
    refusal_load: Factor | None = None
    infer_grout_return: bool | None = None
    max_inferred_return: Distance | None = None
    min_factor_after_return: Factor | None = None
    min_factor_on_head: Annotated[float, NOT_NEGATIVE] | None = None
    plug_lift: Length | None = None
    plug_time: Duration | None = None
    air_pressure_share: Annotated[float, Field(ge=0, lt=1)] | None = None
    air_time: Duration | None = None
    max_bridged_gap: Annotated[float, of("time"), NOT_NEGATIVE] | None = None
    max_ground_shift: Distance | None = None
    ground_tolerance: Length | None = None
    top_up_depth: Distance | None = None
    max_reentry_wait: Duration | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.increment is not None and self.increment < 0.05:
            raise ValueError("increment must be 50 mm or more")
        return self


class PlannedAcip(PlannedPile, DesignTable, AcipCriteriaTable):
    """A row of the schedule."""


class RigTable(TomlTable):
    stem_volume: Annotated[float, of("volume"), NOT_NEGATIVE] | None = None
    section_length: Annotated[float, of("length"), Field(ge=1)] | None = None
    stroke_volume: Annotated[float, of("volume"), NOT_NEGATIVE] | None = None
    depth_step: Annotated[float, of("length"), NOT_NEGATIVE] | None = None
    torque_per_pressure: Annotated[float, of("torque per pressure"), POSITIVE] | None = None
    base_penetration_rate: Annotated[float, of("speed"), POSITIVE] | None = None
    base_kdk_pressure: Annotated[float, of("pressure"), POSITIVE] | None = None
    max_depth_rate: Annotated[float, of("speed"), POSITIVE] = 1.25
    max_flow: Annotated[float, of("flow"), POSITIVE] | None = None


class ComparisonsTable(TomlTable):
    """How a pile is compared with the job's other piles."""

    fresh_distance: Distance | None = None
    fresh_time: Annotated[float, of("time"), NOT_NEGATIVE] | None = None
    neighbour_distance: Length | None = None
    hard_layer_tolerance: Length | None = None
    max_grout_drift: Annotated[float, Field(gt=0, lt=1)] | None = None


class AcipTables(JobTables):
    pile: AcipPileTable
    criteria: AcipCriteriaTable = AcipCriteriaTable()
    rig: RigTable = RigTable()
    ground: GroundTable | None = None
    comparisons: ComparisonsTable = ComparisonsTable()
    schedule: ScheduleTable[PlannedAcip] = ScheduleTable[PlannedAcip]()


def _design(job: AcipPileTable, row: dict[str, Any]) -> dict[str, Any]:
    """Return the keys of one pile's `AcipPlan`: those of its row in the schedule, and else the job's."""
    pile = job.model_dump(exclude_none=True, exclude={"kind"})
    if row.keys() & {"cutoff_depth", "cutoff_level"}:
        pile = {key: value for key, value in pile.items() if not key.startswith("cutoff_")}
    pile |= row
    if (level := pile.pop("cutoff_level", None)) is not None:
        if "ground_level" not in pile or "cutoff_depth" in pile:
            raise ValueError(f"pile {pile['id']!r}: cutoff_level needs a ground_level, and no cutoff_depth")
        # A cut-off above the ground is made in a casing, and leaves all of the hole to be judged.
        pile["cutoff_depth"] = max(pile["ground_level"] - level, 0) * math.hypot(1, pile.get("rake", 0))
    if pile.get("cutoff_depth", 0) >= pile.get("design_depth", math.inf):
        raise ValueError(f"pile {pile['id']!r}: its cut-off is not above its design_depth")
    return pile


def _defaults(pile: dict[str, Any], asked: dict[str, Any], period: float) -> dict[str, Any]:
    """Return the criteria whose defaults depend on the rest of the job."""
    defaults = {"max_gap": max(AcipCriteria().max_gap, 3 * period)}  # a slow logger is not always in a gap
    if "max_gap" in asked:
        defaults["max_bridged_gap"] = 0.0
    if pile.get("feed") == "gravity":  # the stem is open to the air, and the tool holds the hole open
        defaults |= {"min_grout_pressure": 0.0, "max_grout_delay": math.inf}
    return defaults


def acip_job(document: dict[str, Any], tables: AcipTables) -> AcipJob:
    wires = wire_up(tables.channels, tables.source, ORDERING | RIG_CHANNELS)
    wired = {wire.channel: wire for wire in wires}
    if any(source.format == "blocks" for source in tables.source):
        raise ValueError('[[source]] format: "blocks" carries gauges, for a pile of kind "driven"')
    if tables.source and "depth" not in wired:
        raise ValueError(
            '[channels]: depth is missing, as in depth = { field = "winch", per_count = "12.5 mm" }'
        )
    for rate in wired:
        if (total := CHANNELS[rate].summed_into) in wired:
            raise ValueError(f"[channels]: give {total} or {rate}, not both")
    if ("tilt_x" in wired) != ("tilt_y" in wired):
        raise ValueError("[channels]: tilt needs both tilt_x and tilt_y")

    fitted = frozenset(sample_column(channel) for channel in wired if channel not in ORDERING)
    measurable = {
        "max_tilt": "tilt_x" in fitted,
        "max_turns_per_pitch": "rotation" in fitted and tables.pile.auger_pitch is not None,
        "min_grout_pressure": "grout_pressure" in fitted,
    }
    ground = tables.ground.model if tables.ground else None
    period = tables.source[wired["depth"].source].period if wired else 1.0

    def count_size(channel: str) -> float:
        return abs(wired[channel].scale) if channel in wired and wired[channel].counts else 0.0

    given = tables.rig.model_dump(exclude_none=True, exclude={"max_depth_rate", "max_flow"})
    stroke = given.pop("stroke_volume", count_size("grout_volume"))
    rig = Rig(
        fitted,
        stroke,
        bool(count_size("grout_volume")),
        period=period,
        **({"depth_step": count_size("depth")} | given),
    )

    def plan_of(own: dict[str, Any]) -> AcipPlan:
        pile = _design(tables.pile, {key: own.pop(key) for key in AcipPileTable.known_keys() if key in own})
        asked = tables.criteria.model_dump(exclude_none=True) | own
        criteria = AcipCriteria(**(_defaults(pile, asked, period) | asked))
        if "refusal_length" in asked and not criteria.refusal_rate:
            raise ValueError("[criteria] refusal_length: it needs a refusal_rate")
        if "min_grout_factor" in own and "target_grout_factor" not in own and criteria.target_grout_factor:
            criteria = replace(
                criteria, target_grout_factor=max(criteria.target_grout_factor, own["min_grout_factor"])
            )
        if (criteria.target_grout_factor or criteria.min_grout_factor) < criteria.min_grout_factor:
            raise ValueError("[criteria] target_grout_factor: it is under min_grout_factor")
        if (key := next((k for k in ("capacity", "min_socket") if k in asked), None)) and not tables.ground:
            raise ValueError(f"[criteria] {key}: it needs a [ground] table")
        if criteria.min_socket and ground and ground.hard_top is None:
            raise ValueError(
                "[criteria] min_socket: the ground has no hard layer. Mark one with bearing = true"
            )
        unmeasured = tuple(name for name, can in measurable.items() if name in asked and not can)
        return AcipPlan(**pile, rig=rig, criteria=criteria, ground=ground, unmeasured=unmeasured)

    plan = plan_of({"id": tables.schedule.first_id(tables.pile)})
    plan = replace(plan, schedule=tables.schedule.planned(plan_of))
    # Bigger piles, and bigger strokes, come with bigger pumps.
    widest = max([plan.diameter or 0, *(row.diameter or 0 for row in tables.schedule.unlike_rows)])
    max_flow = tables.rig.max_flow or max(0.03, _MOST_STROKES * stroke, 0.15 * math.pi * widest**2 / 4)
    return AcipJob(document, tables, tables.schedule, wires, plan, tables.rig.max_depth_rate, max_flow)
