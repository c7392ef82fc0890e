"""A whole job, checked, and what the analysis needs from it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import tomli_w
from pydantic import Field

from analysis.acip.plan import AcipPlan
from analysis.driving.plan import DrivingPlan
from daq.config.counter import CounterTable
from daq.config.forward import ForwardTable
from daq.config.project import ImportTable, ProjectTable
from daq.config.schedule import ScheduleTable
from daq.config.sources import ChannelTable, SourceTable
from daq.config.table import LOWER_CASE, ONE_OR_MANY, TomlTable
from daq.config.wiring import Wire
from daq.quantities.result_columns import PileKind
from drivers.transports.mqtt_address import is_mqtt

if TYPE_CHECKING:
    from analysis.driving.trigger import TriggerSettings


class JobTables(TomlTable):
    """What both kinds of job have."""

    units: Annotated[Literal["si", "us"], LOWER_CASE] = "si"
    synthetic: bool = False
    project: ProjectTable = ProjectTable()
    importing: Annotated[ImportTable, Field(alias="import")] = ImportTable()
    source: Annotated[list[SourceTable], ONE_OR_MANY, Field(max_length=16, default_factory=list)]
    channels: dict[str, Annotated[list[ChannelTable], ONE_OR_MANY]] = Field(default_factory=dict)
    forward: ForwardTable | None = None


@dataclass(frozen=True)
class _Job:
    kind: ClassVar[PileKind]
    document: dict[str, Any]
    tables: JobTables
    schedule: ScheduleTable[Any]
    wires: list[Wire]
    plan: Any
    written: str = field(default="", kw_only=True, compare=False)
    """The file's own text, with its comments, where there was a file."""
    folder: Path = field(default=Path(), kw_only=True, compare=False)
    """From which the files that it names are found."""

    @cached_property
    def text(self) -> str:
        return self.written or tomli_w.dumps(self.document)

    @property
    def units(self) -> Literal["si", "us"]:
        return self.tables.units

    @property
    def synthetic(self) -> bool:
        return self.tables.synthetic

    @property
    def sources(self) -> list[SourceTable]:
        return self.tables.source

    def for_pile_named(self, pile_id: str) -> Self:
        """Return this job with another first pile, without reading it again."""
        return replace(self, plan=replace(self.plan, id=pile_id))

    @property
    def link_names(self) -> list[str]:
        names = [
            s.name or ("mqtt" if is_mqtt(s.url) else "modbus" if s.registers else "serial")
            for s in self.sources
        ]
        return [f"{name} {n}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


@dataclass(frozen=True)
class AcipJob(_Job):
    kind = "acip"
    plan: AcipPlan
    max_depth_rate: float
    max_flow: float


@dataclass(frozen=True)
class DrivenJob(_Job):
    kind = "driven"
    plan: DrivingPlan
    trigger: "TriggerSettings"
    only_blows: bool
    strain_wires: list[Wire]
    """A force is among them, scaled to strain."""
    motion_wires: list[Wire]
    counter: CounterTable | None = None
    """For a pile whose blows are counted, with no gauges."""
    blow_wire: Wire | None = None

    @property
    def gauge_wires(self) -> list[Wire]:
        return self.strain_wires + self.motion_wires


Job = AcipJob | DrivenJob
