"""The [pile], [criteria], [rig] and [trigger] tables. A key left out takes the analysis's default."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from daq.job.table import LOWER_CASE, NOT_NEGATIVE, POSITIVE, Duration, Length, Name, Table, of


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
    max_tilt: Annotated[float, of("tilt"), POSITIVE] | None = None
    max_turns_per_pitch: Annotated[float, POSITIVE] | None = None
    max_grout_delay: Duration | None = None
    max_grout_pause: Duration | None = None
    max_gap: Duration | None = None
    depth_tolerance: Annotated[float, of("length"), NOT_NEGATIVE] | None = None
    redrill_overlap: Length | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.increment is not None and self.increment < 0.05:
            raise ValueError("increment must be 50 mm or more")
        return self


class RigTable(Table):
    torque_per_pressure: Annotated[float, of("torque per pressure"), POSITIVE] | None = None
    base_penetration_rate: Annotated[float, of("speed"), POSITIVE] | None = None
    base_kdk_pressure: Annotated[float, of("pressure"), POSITIVE] | None = None
    max_depth_rate: Annotated[float, of("speed"), POSITIVE] = 1.25
    max_flow: Annotated[float, of("flow"), POSITIVE] | None = None


class DrivenPileTable(Table):
    id: Name = "P-1"
    kind: Annotated[Literal["driven"], LOWER_CASE]
    material: Annotated[Literal["steel", "concrete", "timber"], LOWER_CASE] | None = None
    length_below_gauges: Length
    area: Annotated[float, of("area"), POSITIVE]
    modulus: Annotated[float, of("pressure"), POSITIVE]
    density: Annotated[float, of("density"), POSITIVE]
    case_damping: Annotated[float, Field(ge=0, le=2)] | None = None
    cubic_damping: Annotated[float, of("damping"), NOT_NEGATIVE] = 0.0
    surcharge: Annotated[float, of("force"), NOT_NEGATIVE] = 0.0


class TriggerTable(Table):
    level: Annotated[float, of("strain"), POSITIVE] | None = None
    pre_trigger: Duration | None = None
    record_length: Duration | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.pre_trigger is not None and not 0.005 <= self.pre_trigger <= 0.2:
            raise ValueError("pre_trigger must be from 5 to 200 ms")
        if self.record_length is not None and not 0.05 <= self.record_length <= 2:
            raise ValueError("record_length must be from 50 ms to 2 s")
        return self
