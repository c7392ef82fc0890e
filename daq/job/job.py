"""A whole job, checked, and what the analysis needs from it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from analysis.acip.plan import Criteria, Plan, Rig
from analysis.driving.pile import DrivenPile
from daq.job.piles import AcipPileTable, CriteriaTable, DrivenPileTable, RigTable, TriggerTable
from daq.job.sources import ChannelTable, SourceTable
from daq.job.table import LOWER_CASE, Table
from daq.job.wiring import GAUGE_CHANNELS, ORDERING, RIG_CHANNELS, Wire, wire_up
from drivers.transports.mqtt_address import is_mqtt

if TYPE_CHECKING:
    from analysis.driving.trigger import TriggerSettings

SAMPLE_FIELD = {"rotation_speed": "rotation", "grout_flow": "grout_volume"}
"""Rates are integrated, and so fill the same field of a sample as their totals."""

_ONE_OR_MANY = BeforeValidator(lambda value: value if isinstance(value, list) else [value])


class _Tables(Table):
    units: Annotated[Literal["si", "us"], LOWER_CASE] = "si"
    synthetic: bool = False
    source: Annotated[list[SourceTable], _ONE_OR_MANY, Field(max_length=16, default_factory=list)]
    channels: dict[str, Annotated[list[ChannelTable], _ONE_OR_MANY]] = Field(default_factory=dict)


class AcipTables(_Tables):
    pile: AcipPileTable
    criteria: CriteriaTable = CriteriaTable()
    rig: RigTable = RigTable()


class DrivenTables(_Tables):
    pile: DrivenPileTable
    trigger: TriggerTable = TriggerTable()


@dataclass(frozen=True, slots=True)
class _Job:
    text: str
    document: dict[str, Any]
    units: Literal["si", "us"]
    synthetic: bool
    sources: list[SourceTable]
    wires: list[Wire]

    @property
    def link_names(self) -> list[str]:
        names = [s.name or ("mqtt" if is_mqtt(s.url) else "serial") for s in self.sources]
        return [f"{name} {n}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


@dataclass(frozen=True, slots=True)
class AcipJob(_Job):
    plan: Plan
    max_depth_rate: float
    max_flow: float


@dataclass(frozen=True, slots=True)
class DrivenJob(_Job):
    pile: DrivenPile
    trigger: "TriggerSettings"


Job = AcipJob | DrivenJob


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
    asked = tables.criteria.model_dump(exclude_none=True)
    measurable = {
        "max_tilt": "tilt_x" in fitted,
        "max_turns_per_pitch": "rotation" in fitted and tables.pile.auger_pitch is not None,
        "min_grout_pressure": "grout_pressure" in fitted,
    }
    # A slow logger is not always in a gap.
    slowest = 3 * tables.source[wired["depth"].source].period if wired else 0
    criteria = Criteria(**({"max_gap": max(Criteria().max_gap, slowest)} | asked))
    if (criteria.target_grout_factor or criteria.min_grout_factor) < criteria.min_grout_factor:
        raise ValueError("[criteria] target_grout_factor: it is under min_grout_factor")

    def count_size(channel: str) -> float:
        return abs(wired[channel].scale) if channel in wired and wired[channel].counts else 0.0

    rig = tables.rig.model_dump(exclude_none=True, exclude={"max_depth_rate", "max_flow"})
    plan = Plan(
        **tables.pile.model_dump(exclude={"kind"}),
        rig=Rig(fitted, stroke=count_size("grout_volume"), depth_step=count_size("depth"), **rig),
        criteria=criteria,
        unmeasured=tuple(name for name, can in measurable.items() if name in asked and not can),
    )
    # Bigger piles come with bigger pumps.
    max_flow = tables.rig.max_flow or max(0.03, 0.15 * (plan.area or 0))
    common = (text, document, tables.units, tables.synthetic, tables.source, wires)
    return AcipJob(*common, plan, tables.rig.max_depth_rate, max_flow)


def driven_job(text: str, document: dict[str, Any]) -> DrivenJob:
    from analysis.driving.trigger import TriggerSettings  # numpy, which a rig's job does without

    tables = DrivenTables.model_validate(document)
    if len(tables.source) > 1 or any(source.format != "blocks" for source in tables.source):
        raise ValueError('[[source]]: a driven pile has one source, of format "blocks"')
    wires = wire_up(tables.channels, tables.source, GAUGE_CHANNELS)
    for kind, example in (("strain", "0.1 microstrain"), ("accel", "0.05 g")):
        if tables.source and not any(wire.channel.startswith(kind) for wire in wires):
            raise ValueError(f'[channels]: add {kind}_1 = {{ field = "…", per_count = "{example}" }}')
    pile = tables.pile.model_dump(exclude={"kind", "material", "length_below_gauges"})
    return DrivenJob(
        *(text, document, tables.units, tables.synthetic, tables.source, wires),
        DrivenPile(length=tables.pile.length_below_gauges, **pile),
        TriggerSettings(**tables.trigger.model_dump(exclude_none=True)),
    )
