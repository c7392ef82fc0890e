"""A driven job's [criteria] and [wave_equation] tables."""

from typing import Annotated, Any

from pydantic import Field, StringConstraints

from analysis.driving import plan
from daq.config.table import LOWER_CASE, POSITIVE, Duration, Length, TomlTable, of
from daq.config.wave_equation import Stroke, WaveEquationTable

# Second-hand, from FHWA GEC-12. The last is for dynamic tests with matching on 2 % of the piles.
_RESISTANCE_FACTORS, _WITH_A_TEST_PILE = {"gates": 0.40, "wave-equation": 0.50}, 0.65
_HINT = "pilewatch calibrate writes one from a test pile"
Stress = Annotated[float, of("pressure"), POSITIVE]
Force = Annotated[float, of("force"), POSITIVE]
Words = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
_Count = Annotated[int, Field(ge=1, le=1000)]


class DrivingCriteriaTable(TomlTable):
    capacity: Force | None = None
    method: Annotated[plan.Method, LOWER_CASE] | None = None
    low_end: bool | None = None
    blows: _Count | None = None
    restrike_blows: Annotated[int, Field(ge=1, le=30)] | None = None
    restrike_after: Duration | None = None
    min_depth: Length | None = None
    refusal_blows: _Count | None = None
    refusal_length: Length | None = None
    min_blows: Annotated[int, Field(ge=1, le=10_000)] | None = None
    min_blows_length: Length | None = None
    min_stroke: Stroke | None = None
    design_load: Force | None = None
    resistance_factor: Annotated[float, Field(gt=0, le=1)] | None = None
    safety_factor: Annotated[float, Field(ge=1, le=10)] | None = None
    max_compression: Stress | None = None
    max_tension: Stress | None = None
    min_bta: Annotated[float, of("share"), Field(ge=0, le=1)] | None = None


class JobWaveEquationTable(WaveEquationTable):
    test_pile: Words = ""
    """The blow that it was calibrated on, as the record says it."""


def driving_criteria(
    job: dict[str, Any], row: dict[str, Any], model: JobWaveEquationTable | None, hammer: plan.Hammer
) -> plan.DrivingCriteria:
    """Return the criteria of a pile's `row` in the schedule, and else the job's. Raises ValueError."""
    pairs = ({"capacity", "design_load"}, {"resistance_factor", "safety_factor"})
    overruled = {key for pair in pairs if pair & row.keys() for key in pair}
    keys = {key: value for key, value in job.items() if key not in overruled} | row
    if both := next((pair for pair in pairs if pair <= keys.keys()), None):
        raise ValueError(f"[criteria]: give {' or '.join(sorted(both))}, not both")
    method = keys.get("method", "case")
    is_tested = method == "match" or (method == "wave-equation" and model and model.test_pile)
    if "safety_factor" not in keys and (
        usual := _WITH_A_TEST_PILE if is_tested else _RESISTANCE_FACTORS.get(method)
    ):
        keys.setdefault("resistance_factor", usual)
    if load := keys.pop("design_load", None):
        if not keys.keys() & pairs[1]:
            raise ValueError("[criteria] design_load: it needs a resistance_factor or a safety_factor")
        keys["capacity"] = load * keys.get("safety_factor", 1) / keys.get("resistance_factor", 1)
    for is_wrong, problem in (
        (keys.get("low_end") and method != "match", '[criteria] low_end: it goes with method = "match"'),
        (method == "gates" and not hammer.ram_weight, "[hammer] ram_weight: the Gates formula needs it"),
        (
            method == "wave-equation" and not model,
            f"[criteria] method: it needs a [wave_equation] table. {_HINT}",
        ),
        (
            "min_blows" in keys and "min_blows_length" not in keys,
            "[criteria] min_blows: it needs min_blows_length",
        ),
    ):
        if is_wrong:
            raise ValueError(problem)
    return plan.DrivingCriteria(**keys)
