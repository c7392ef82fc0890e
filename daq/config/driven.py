"""A driven job's [pile], [hammer], [criteria] and [trigger] tables."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from analysis.driving import formulas, plan
from analysis.driving.pile import DrivenPile, ImpedanceStep, SoilKind
from daq.config.counter import CounterTable
from daq.config.driving_criteria import (
    DrivingCriteriaTable,
    Force,
    JobWaveEquationTable,
    Stress,
    Words,
    driving_criteria,
)
from daq.config.job import DrivenJob, JobTables
from daq.config.schedule import PlannedPile, ScheduleTable
from daq.config.table import LOWER_CASE, NOT_NEGATIVE, POSITIVE, Duration, Length, Name, TomlTable, of
from daq.config.wave_equation import Stroke
from daq.config.wiring import Wire, wire_up
from daq.quantities.channels import GAUGE_CHANNELS, LOG_CHANNELS, ORDERING
from daq.quantities.units import FOOT, parse_rake

_Area = Annotated[float, of("area"), POSITIVE]
_Density = Annotated[float, of("density"), POSITIVE]
_Level = Annotated[float, of("length")]
_Rake = Annotated[float, BeforeValidator(parse_rake)]

_LEVELS = {"ground_level", "cutoff_level", "rake"}
LIMITS = {"length": (1.0, 300.0), "wave_speed": (1000.0, 7000.0), "case_damping": (0.0, 2.0)}
"""Of what the job or a correction may give."""
_CASE_DAMPING = {"sand": 0.5, "silt": 0.7, "clay": 0.9, None: None}
_DIESEL_LEAD = 0.05  # s, to take in most of the pre-compression


class SectionTable(TomlTable):
    above_toe: Length
    area: _Area
    modulus: Stress | None = None
    density: _Density | None = None


class DrivenPileTable(TomlTable):
    id: Name = "P-1"
    kind: Annotated[Literal["driven"], LOWER_CASE]
    description: Words = ""
    material: Annotated[Literal["steel", "concrete", "timber"], LOWER_CASE] | None = None
    length_below_gauges: Length | None = None
    area: _Area | None = None
    modulus: Stress | None = None
    wave_speed: Annotated[float, of("speed"), POSITIVE] | None = None
    density: _Density | None = None
    width: Length | None = None
    sections: Annotated[tuple[SectionTable, ...], Field(max_length=20)] = ()
    soil: Annotated[SoilKind, LOWER_CASE] | None = None
    case_damping: Annotated[float, Field(ge=0, le=2)] | None = None
    cubic_damping: Annotated[float, of("damping"), NOT_NEGATIVE] = 0.0
    surcharge: Annotated[float, of("force"), NOT_NEGATIVE] = 0.0
    start_depth: Annotated[float, of("length"), NOT_NEGATIVE] | None = None
    ground_level: _Level | None = None
    cutoff_level: _Level | None = None
    rake: _Rake | None = None
    log_interval: Length | None = None
    yield_strength: Stress | None = None
    compressive_strength: Stress | None = None
    prestress: Annotated[float, of("pressure"), NOT_NEGATIVE] | None = None
    allowable_stress: Stress | None = None

    def pile(self, *, needed: bool) -> DrivenPile | None:
        given = {"length_below_gauges": self.length_below_gauges, "area": self.area, "density": self.density}
        given["modulus"] = self.modulus or (self.wave_speed and (self.density or 1) * self.wave_speed**2)
        if not needed and not all(given.values()):
            return None
        if missing := [key for key, value in given.items() if not value]:
            raise ValueError(f"[pile] {missing[0]}: it is missing")
        length, area, density, modulus = (value or 0.0 for value in given.values())
        speed = math.sqrt(modulus / density)
        if abs((self.wave_speed or speed) / speed - 1) > 0.01:
            raise ValueError(f"[pile] wave_speed: modulus and density give {speed:.0f} m/s. Leave one out")
        if not LIMITS["wave_speed"][0] <= speed <= LIMITS["wave_speed"][1]:
            raise ValueError(
                f"[pile] modulus: with this density the wave speed is {speed:.0f} m/s. Check both"
            )
        if not LIMITS["length"][0] <= length <= LIMITS["length"][1]:
            raise ValueError("[pile] length_below_gauges: it must be from 1 to 300 m")
        sections = (
            ImpedanceStep(
                s.above_toe,
                s.area
                / area
                * math.sqrt((s.modulus or modulus) / modulus * (s.density or density) / density),
            )
            for s in sorted(self.sections, key=lambda section: -section.above_toe)
        )
        damping = _CASE_DAMPING[self.soil] if self.case_damping is None else self.case_damping
        more = (damping, self.cubic_damping, self.surcharge, self.width, tuple(sections), self.soil)
        return DrivenPile(length, area, modulus, density, *more)

    def stress_limits(self) -> dict[str, Any]:
        strengths = {
            "steel": "yield_strength",
            "concrete": "compressive_strength",
            "timber": "allowable_stress",
        }
        for material, key in strengths.items():
            if getattr(self, key) and self.material != material:
                raise ValueError(f'[pile] {key}: it goes with material = "{material}"')
        if self.yield_strength:
            limits = formulas.steel_limits(self.yield_strength)
        elif self.compressive_strength:
            if self.prestress is None:
                raise ValueError('[pile] prestress: the stress limits need it. With none, write "0 MPa"')
            limits = formulas.concrete_limits(self.compressive_strength, self.prestress)
        elif self.allowable_stress:
            limits = formulas.timber_limits(self.allowable_stress)
        else:
            return {}
        return dict(zip(("max_compression", "max_tension"), limits, strict=True))


class HammerTable(TomlTable):
    kind: Annotated[plan.HammerKind, LOWER_CASE] = "impact"
    rated_energy: Annotated[float, of("energy"), POSITIVE] | None = None
    ram_weight: Force | None = None
    stroke: Stroke | None = None
    helmet_weight: Force | None = None
    model: Words = ""
    cushion: Words = ""
    pile_cushion: Words = ""
    fuel_setting: Words = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.stroke and self.kind == "open-end-diesel":
            raise ValueError(
                "stroke: a diesel's changes with the ground, and comes from its rate or from the log"
            )
        return self


class PlannedDriven(PlannedPile, DrivingCriteriaTable):
    ground_level: _Level | None = None
    cutoff_level: _Level | None = None
    rake: _Rake | None = None


class TriggerTable(TomlTable):
    level: Annotated[float, of("strain"), POSITIVE] | None = None
    pre_trigger: Duration | None = None
    record_length: Duration | None = None
    keep: Annotated[Literal["all", "blows"], LOWER_CASE] = "all"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.pre_trigger is not None and not 0.005 <= self.pre_trigger <= 0.2:
            raise ValueError("pre_trigger must be from 5 to 200 ms")
        if self.record_length is not None and not 0.05 <= self.record_length <= 2:
            raise ValueError("record_length must be from 50 ms to 2 s")
        return self


class DrivenTables(JobTables):
    pile: DrivenPileTable
    hammer: HammerTable = HammerTable()
    criteria: DrivingCriteriaTable = DrivingCriteriaTable()
    trigger: TriggerTable = TriggerTable()
    counter: CounterTable | None = None
    wave_equation: JobWaveEquationTable | None = None
    schedule: ScheduleTable[PlannedDriven] = ScheduleTable[PlannedDriven]()


def driven_job(document: dict[str, Any], tables: DrivenTables) -> DrivenJob:
    from analysis.driving.trigger import TriggerSettings  # numpy, which a rig's job does without

    is_log = "blows" in tables.channels
    counter = None if is_log or _has_gauges(tables) else tables.counter
    kinds = ORDERING | (LOG_CHANNELS if is_log else {"depth": LOG_CHANNELS["depth"]})
    kinds |= ({} if is_log else GAUGE_CHANNELS) | ({} if tables.source else LOG_CHANNELS)
    wires = wire_up(tables.channels, tables.source, kinds)
    formats = [source.format == "blocks" for source in tables.source]
    if (
        formats
        and not counter
        and formats not in ([[False]] if is_log else [[True], [True, False], [False, True]])
    ):
        raise ValueError(
            '[[source]]: a driven pile has one of format "blocks", and may have a second for depth. '
            "To count blows with no gauges, add a [counter] table"
        )
    pile = tables.pile.pile(needed=any(formats))
    strain, motion = _gauges(wires, formats, pile) if pile and any(formats) else ([], [])
    hammer = plan.Hammer(**tables.hammer.model_dump(include={"kind", "rated_energy", "ram_weight", "stroke"}))
    interval = tables.pile.log_interval or (FOOT if tables.units == "us" else 0.25)

    def plan_of(own: dict[str, Any]) -> plan.DrivingPlan:
        pile_id, asked = own.pop("id"), tables.criteria.model_dump(exclude_none=True)
        levels = tables.pile.model_dump(include=_LEVELS, exclude_none=True)
        levels |= {key: own.pop(key) for key in _LEVELS & own.keys()}
        criteria = driving_criteria(tables.pile.stress_limits() | asked, own, tables.wave_equation, hammer)
        if criteria.capacity and criteria.method == "case" and strain and pile and pile.case_damping is None:
            raise ValueError("[pile] case_damping: a capacity by the Case method needs it, or soil")
        return plan.DrivingPlan(
            id=pile_id,
            pile=None if counter else pile,
            hammer=hammer,
            criteria=criteria,
            log_interval=interval,
            start_depth=tables.pile.start_depth,
            wave_equation=tables.wave_equation.model() if tables.wave_equation else None,
            counts_blows=counter is not None,
            gauges=tuple(wire.channel for wire in strain + motion),
            has_depth_channel="depth" in tables.channels and not is_log,
            **levels,
        )

    first = plan_of({"id": tables.schedule.first_id(tables.pile)})
    first = replace(first, schedule=tables.schedule.planned(plan_of))
    lead = {"pre_trigger": _DIESEL_LEAD} if tables.hammer.kind == "open-end-diesel" else {}
    trigger = TriggerSettings(**lead | tables.trigger.model_dump(exclude_none=True, exclude={"keep"}))
    only_blows = tables.trigger.keep == "blows"
    job = DrivenJob(document, tables, tables.schedule, wires, first, trigger, only_blows, strain, motion)
    return replace(job, counter=counter, blow_wire=counter.wire(tables.source) if counter else None)


def _has_gauges(tables: DrivenTables) -> bool:
    return any(source.format == "blocks" for source in tables.source)


def _gauges(wires: list[Wire], in_blocks: list[bool], pile: DrivenPile) -> tuple[list[Wire], list[Wire]]:
    for wire in wires:
        if wire.channel != "depth" and in_blocks[wire.source] != (wire.channel in GAUGE_CHANNELS):
            raise ValueError(
                f'[channels] {wire.channel}: gauges come in "blocks", and only depth comes beside them'
            )
    if len(in_blocks) > 1 and not any(w.channel == "depth" and not in_blocks[w.source] for w in wires):
        raise ValueError(
            "[channels]: the second source is for depth, and depth does not name one of its fields"
        )
    found = []
    for kind, whole, example in (("strain", "force", "0.1 microstrain"), ("accel", "velocity", "0.05 g")):
        gauges = sorted((w for w in wires if w.channel.startswith((kind, whole))), key=lambda w: w.channel)
        if not gauges:
            raise ValueError(f'[channels]: add {kind}_1 = {{ field = "…", per_count = "{example}" }}')
        if len(gauges) > 1 and any(wire.channel == whole for wire in gauges):
            raise ValueError(f"[channels]: give {whole} or {kind} gauges, not both")
        stiffness = pile.modulus * pile.area
        found.append([replace(w, scale=w.scale / stiffness) if w.channel == "force" else w for w in gauges])
    return found[0], found[1]
