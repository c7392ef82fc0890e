"""An ACIP job's [pile], [criteria] and [rig] tables. A key left out takes the analysis's default."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from analysis.acip.plan import Criteria, Plan, Rig
from analysis.schedule import Schedule
from daq.design.ground import GroundTable
from daq.job.job import SAMPLE_FIELD, AcipJob, JobTables
from daq.job.schedule import Planned, ScheduleTable
from daq.job.table import LOWER_CASE, NOT_NEGATIVE, POSITIVE, Duration, Length, Name, Table, of
from daq.job.wiring import ORDERING, RIG_CHANNELS, wire_up


class AcipPileTable(Table):
    id: Name = "P-1"
    kind: Annotated[Literal["acip"], LOWER_CASE]
    diameter: Length | None = None
    design_depth: Length | None = None
    auger_pitch: Length | None = None
    one_hole: bool = False


class CriteriaTable(Table):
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

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.increment is not None and self.increment < 0.05:
            raise ValueError("increment must be 50 mm or more")
        return self


class PlannedAcip(Planned, CriteriaTable):
    diameter: Length | None = None
    design_depth: Length | None = None


class RigTable(Table):
    stroke_volume: Annotated[float, of("volume"), NOT_NEGATIVE] | None = None
    depth_step: Annotated[float, of("length"), NOT_NEGATIVE] | None = None
    torque_per_pressure: Annotated[float, of("torque per pressure"), POSITIVE] | None = None
    base_penetration_rate: Annotated[float, of("speed"), POSITIVE] | None = None
    base_kdk_pressure: Annotated[float, of("pressure"), POSITIVE] | None = None
    max_depth_rate: Annotated[float, of("speed"), POSITIVE] = 1.25
    max_flow: Annotated[float, of("flow"), POSITIVE] | None = None


class AcipTables(JobTables):
    pile: AcipPileTable
    criteria: CriteriaTable = CriteriaTable()
    rig: RigTable = RigTable()
    ground: GroundTable | None = None
    schedule: ScheduleTable[PlannedAcip] = ScheduleTable[PlannedAcip]()


def acip_job(text: str, document: dict[str, Any]) -> AcipJob:
    tables = AcipTables.model_validate(document)
    wires = wire_up(tables.channels, tables.source, ORDERING | RIG_CHANNELS)
    wired = {wire.channel: wire for wire in wires}
    if any(source.format == "blocks" for source in tables.source):
        raise ValueError('[[source]] format: "blocks" carries gauges, for a pile of kind "driven"')
    if tables.source and "depth" not in wired:
        raise ValueError(
            '[channels]: depth is missing, as in depth = { field = "winch", per_count = "12.5 mm" }'
        )
    for rate, total in SAMPLE_FIELD.items():
        if rate in wired and total in wired:
            raise ValueError(f"[channels]: give {total} or {rate}, not both")
    if ("tilt_x" in wired) != ("tilt_y" in wired):
        raise ValueError("[channels]: tilt needs both tilt_x and tilt_y")

    fitted = frozenset(SAMPLE_FIELD.get(channel, channel) for channel in wired if channel not in ORDERING)
    measurable = {
        "max_tilt": "tilt_x" in fitted,
        "max_turns_per_pitch": "rotation" in fitted and tables.pile.auger_pitch is not None,
        "min_grout_pressure": "grout_pressure" in fitted,
    }
    ground = tables.ground.model if tables.ground else None
    # A slow logger is not always in a gap.
    slowest = 3 * tables.source[wired["depth"].source].period if wired else 0

    def count_size(channel: str) -> float:
        return abs(wired[channel].scale) if channel in wired and wired[channel].counts else 0.0

    given = tables.rig.model_dump(exclude_none=True, exclude={"max_depth_rate", "max_flow"})
    stroke = given.pop("stroke_volume", count_size("grout_volume"))
    rig = Rig(fitted, stroke=stroke, **({"depth_step": count_size("depth")} | given))

    def plan_of(own: dict[str, Any]) -> Plan:
        pile = {key: own.pop(key, value) for key, value in tables.pile if key != "kind"}
        asked = tables.criteria.model_dump(exclude_none=True) | own
        criteria = Criteria(**({"max_gap": max(Criteria().max_gap, slowest)} | asked))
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
        return Plan(**pile, rig=rig, criteria=criteria, ground=ground, unmeasured=unmeasured)

    plans = {
        p.id: plan_of(p.model_dump(exclude_none=True, exclude={"x", "y"})) for p in tables.schedule.piles
    }
    plan = plan_of({"id": tables.schedule.first_id(tables.pile)})
    plan = replace(plan, schedule=Schedule(plans, tables.schedule.corrected))
    # Bigger piles come with bigger pumps.
    max_flow = tables.rig.max_flow or max(
        0.03, *(0.15 * (each.area or 0) for each in (plan, *plans.values()))
    )
    common = (text, document, tables.units, tables.synthetic, tables.source, wires, tables, tables.schedule)
    return AcipJob(*common, plan, tables.rig.max_depth_rate, max_flow)
