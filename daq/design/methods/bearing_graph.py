"""The bearing-graph method."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from analysis.driving.wave_equation.blow import SmithBlow, strike_each, strike_pile
from analysis.driving.wave_equation.graph import bearing_graph, blows_needed, refusal_resistance
from analysis.driving.wave_equation.inputs import MOST_BLOWS, SmithModel
from analysis.driving.wave_equation.segments import cut_pile
from analysis.findings import Message
from analysis.ground.ranges import OutOfRange
from daq.config import bounded
from daq.config.bounded import ShownAs, between
from daq.config.wave_equation import Stroke, WaveEquationTable
from daq.design.calculation import Calculation, CalculationTable, Check, NamedValue
from daq.design.method import DesignMethod, table_inputs
from daq.quantities.units import FOOT

_Resistance = Annotated[float, between("load", "1 kN", "500 MN"), ShownAs("force")]
_Limit = Annotated[float, between("stress", "0 MPa", "1000 MPa"), ShownAs("stress")]
_Count = Annotated[float, between("blow count", "10 blows/m", "800 blows/m"), ShownAs("blow_count")]
_MOST_DIESEL_EFFICIENCY = 0.6
_STRESSES = ("compression", "compression", "stress"), ("tension", "tension", "stress")
_ENERGY = ("transferred_energy", "EMX", "energy")


class BearingGraphDesign(DesignMethod, WaveEquationTable):
    heading = "Bearing graph by the wave equation"
    source = "Smith (1960), with damping on the static resistance. Set is toe displacement less quake"
    scope = "A rigid ram and one blow on a plumb pile. Resistance is ultimate, at the time of driving."

    resistances: Annotated[tuple[_Resistance, ...], Field(min_length=1, max_length=100)] | None = None
    required_resistance: _Resistance | None = None
    strokes: Annotated[tuple[Stroke, ...], Field(min_length=1, max_length=30)] | None = None
    max_blows: _Count = 120 / FOOT
    max_compression: bounded.Strength | None = None
    max_tension: _Limit | None = None

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        model = self.model()
        if not self.required_resistance and (idle := self.model_fields_set & {"strokes", "max_blows"}):
            raise ValueError(f"{min(idle)}: it needs required_resistance")
        if max(self.strokes or [0]) > model.hammer.longest_stroke * (1 + 1e-9):
            raise ValueError("strokes: one is longer than the hammer's. Give the hammer a max_stroke")
        given = {"resistances": self.resistances or (), "required_resistance": [self.required_resistance]}
        for key, values in given.items():
            if self.gravity and any(value and value <= model.weight for value in values):
                raise ValueError(f"{key}: the pile would run under the weight of the ram, helmet and pile")
        return self

    def inputs(self) -> list[NamedValue]:
        hammer, shape = self.hammer.model(), self.soil.distribution
        used: dict[str, object] = {"efficiency": hammer.efficiency}
        if hammer.pile_cushion:
            used["pile_cushion_restitution"] = hammer.pile_cushion.restitution
        words = shape if isinstance(shape, str) else ", ".join(f"{share:.3g}" for share in shape)
        return [
            *table_inputs(self.hammer.model_copy(update=used)),
            *table_inputs(self.pile),
            *table_inputs(self.soil.model_copy(update={"distribution": words})),
            *(each for each in super().inputs() if each.key != "max_blows" or self.required_resistance),
        ]

    def strata(self) -> CalculationTable | None:
        columns = [("above_toe", "top, above the toe", "depth"), ("area", "area", "section")]
        columns += [("modulus", "modulus", "modulus"), ("density", "density", "density")]
        rows = [section for _, section in self.pile.model().parts]
        return CalculationTable("sections", "Sections", columns, rows) if self.pile.sections else None

    def calculate(self, sheet: Calculation) -> None:
        model = self.model()
        graph = bearing_graph(model, self.resistances)
        if not graph:
            raise OutOfRange(Message("hammer: it is too light to drive this pile. Check its ram_weight"))
        self._add_graph(sheet, graph)
        if self.required_resistance:
            self._add_criterion(sheet, model, self.required_resistance)
            self._add_inspectors_chart(sheet, model, self.required_resistance)
        limit = Message("at {:blow_count}", MOST_BLOWS)
        sheet.result("refusal_resistance", "Resistance at refusal", refusal_resistance(model), "force", limit)
        self._check_stresses(sheet, model, graph)
        self._add_steps(sheet, model)
        if graph[0].resistance <= model.weight:
            words = "the pile runs at a resistance under {:force}, the weight of the ram, helmet and pile"
            sheet.flag(Message(words, model.weight))
        if self.hammer.kind == "open-end-diesel" and model.hammer.efficiency > _MOST_DIESEL_EFFICIENCY:
            words = "a diesel is taken as a falling ram, so an efficiency over {} may overstate resistance"
            sheet.flag(Message(words + ". Check EMX against a test pile", _MOST_DIESEL_EFFICIENCY))

    def _add_graph(self, sheet: Calculation, graph: list[SmithBlow]) -> None:
        columns = [
            ("blows", "blows", "blow_count"),
            ("resistance", "resistance", "force"),
            ("set", "set", "movement"),
            *_STRESSES,
        ]
        rows = [(blow.blows_per_metre, *blow, blow.blows_per_metre > MOST_BLOWS) for blow in graph]
        sheet.set_curve("Bearing graph", [*columns, _ENERGY, ("refusal", "refusal", "")], rows)
        sheet.curve_is_result, sheet.curve_end = True, MOST_BLOWS
        sheet.add_plot("resistance", ["resistance"], self.required_resistance, "required")
        sheet.add_plot("compression", ["compression"], self.max_compression, "limit")
        sheet.add_plot("tension", ["tension"], self.max_tension, "limit")

    def _add_criterion(self, sheet: Calculation, model: SmithModel, required: float) -> None:
        stroke = model.hammer.stroke
        count = blows_needed(model, required, stroke)
        where = Message("for {:force} at a stroke of {:penetration}", required, stroke)
        sheet.result("required_blows", "Blows needed", count or math.inf, "least_blows", where)
        if count is None:
            words = "The pile refuses before it reaches {:force}, at a stroke of {:penetration}"
            sheet.checks.append(Check("blows", False, Message(words, required, stroke)))
        else:
            sheet.check_at_most("blows", "The count in the graph", count, self.max_blows, "blow_count")

    def _add_inspectors_chart(self, sheet: Calculation, model: SmithModel, required: float) -> None:
        rows = []
        for stroke in sorted(set(self.strokes or self._usual_strokes(model.hammer.longest_stroke))):
            count, blow = (
                blows_needed(model, required, stroke),
                strike_pile(model.at_stroke(stroke), required),
            )
            rows.append((stroke, count or math.inf, blow.compression, blow.tension, blow.transferred_energy))
        columns = ("stroke", "stroke", "penetration"), ("blows", "blows", "least_blows"), *_STRESSES, _ENERGY
        sheet.add_table(
            "inspectors_chart", "Inspector's chart: the count needed at each stroke", columns, rows
        )
        sheet.add_plot("blows needed", ["blows"], self.max_blows, "limit", table="inspectors_chart")

    def _usual_strokes(self, longest: float) -> list[float]:
        """Return round strokes from half of the longest, and the longest itself."""
        us = self.units == "us"
        steps = [FOOT / 12, FOOT / 4, FOOT / 2, FOOT] if us else [0.02, 0.05, 0.1, 0.2, 0.25, 0.5]
        step = next(each for each in steps if each * 17 >= longest)
        whole = range(math.ceil(longest / 2 / step - 1e-6), math.ceil(longest / step - 0.2))
        return [*(n * step for n in whole), longest]

    def _check_stresses(self, sheet: Calculation, model: SmithModel, graph: list[SmithBlow]) -> None:
        """Check all the driving up to the required resistance, as tension is greatest while that is easy."""
        longest, most = model.hammer.longest_stroke, self.required_resistance or graph[-1].resistance
        resistances = {blow.resistance for blow in graph if blow.resistance <= most} | {most}
        if self.required_resistance:
            resistances |= {most * n / 10 for n in range(1, 10) if most * n / 10 > model.weight}
        known = {blow.resistance: blow for blow in graph if longest == model.hammer.stroke}
        blows = strike_each(model.at_stroke(longest), resistances - known.keys())
        blows += [known[resistance] for resistance in resistances & known.keys()]
        limited = self.max_compression is not None or self.max_tension is not None
        if limited and any(not 0.5 < part.modulus / model.pile.modulus < 2 for part in model.pile.sections):
            sheet.flag(Message("the pile is of two materials, and one stress limit cannot serve both"))
        words = "from {:force} to {:force}, at a stroke of {:penetration}"
        where = Message(words, min(resistances), most, longest)
        for key, limit in (("compression", self.max_compression), ("tension", self.max_tension)):
            greatest = max(getattr(blow, key) for blow in blows)
            sheet.result(f"greatest_{key}", f"Greatest {key}", greatest, "stress", where)
            sheet.check_at_most(key, f"The {key}", greatest, limit, "stress")

    def _add_steps(self, sheet: Calculation, model: SmithModel) -> None:
        hammer = model.hammer
        sheet.step("impact_energy", "Energy at impact", hammer.impact_energy, "energy", "efficiency × W h")
        velocity = hammer.impact_velocity
        sheet.step("impact_velocity", "Velocity at impact", velocity, "velocity", "√(2 g h × efficiency)")
        if self.hammer.kind == "open-end-diesel":
            sheet.step("diesel", "Diesel", "a falling ram", "", "no compression of air, and no combustion")
        sheet.step("return_time", "Return time", model.pile.return_time, "ms", "2L/c")
        sheet.step("pile_weight", "Weight of the pile", model.pile.weight, "force")
        sheet.step("rebound", "Quake taken from the set", model.soil.rebound, "movement")
        sheet.step("segments", "Segments", len(cut_pile(model).stiffness), "count")
