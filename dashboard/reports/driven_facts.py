"""What a driving record says of the pile, its hammer, its criteria and the end of driving."""

from collections.abc import Iterator

from analysis.driving.acceptance import advise
from analysis.driving.count_criteria import final_blows, final_capacity
from analysis.driving.progress import final_rows
from analysis.driving.record import DrivenRecord
from daq.config.driven import DrivenTables
from daq.quantities.display import Display
from daq.results.pile import PileResult
from dashboard.reports import common

_METHODS = {"case": "the Case method", "cubic": "the cubic method", "match": "signal matching"}
_METHODS |= {"gates": "the FHWA modified Gates formula", "wave-equation": "the wave equation"}
_Facts = Iterator[tuple[str, str]]


def _tables(pile: PileResult[DrivenRecord]) -> DrivenTables:
    assert isinstance(pile.job.tables, DrivenTables)
    return pile.job.tables


def pile_facts(pile: PileResult[DrivenRecord], display: Display) -> _Facts:
    record, plan, show = pile.record, pile.record.plan, display.quantity
    if words := _tables(pile).pile.description:
        yield "Pile", words
    yield "Duration", common.time_taken(pile.duration if record.started else None)
    yield "Depth", show(pile.depth, "penetration")
    yield "Blows", str(record.blow_count)
    yield "Rake", f"1:{1 / plan.rake:.3g}" if plan.rake else "plumb"
    levels = {"Ground": plan.ground_level, "Cut-off": plan.cutoff_level, "Tip": plan.elevation(record.depth)}
    if plan.ground_level is not None or plan.cutoff_level is not None or not record.blows:
        yield from ((f"{name} elev.", show(level, "penetration")) for name, level in levels.items())
    for kind in ("splice", "pause"):
        if depths := [show(each.depth, "penetration") for each in record.breaks if each.kind == kind]:
            yield f"{kind.capitalize()}s", f"at {', '.join(depths[:6])}" + ", and more" * (len(depths) > 6)
    if record.pile and record.blows:
        yield "Length below gauges", show(record.pile.length, "depth")
        yield "Area, modulus", f"{show(record.pile.area, 'section')}, {show(record.pile.modulus, 'modulus')}"
        if record.pile.soil:
            yield "Soil", record.pile.soil
        yield "Wave speed", show(record.pile.wave_speed, "wave_speed")


def hammer_facts(pile: PileResult[DrivenRecord], display: Display) -> _Facts:
    hammer = _tables(pile).hammer
    if "hammer" in pile.job.document:
        yield "Hammer", ", ".join(filter(None, (hammer.model, hammer.kind)))
    sizes = (
        ("Ram", hammer.ram_weight, "force"),
        ("Rated energy", hammer.rated_energy, "energy"),
        ("Set stroke", hammer.stroke, "depth"),
    )
    yield from ((name, display.quantity(value, kind)) for name, value, kind in sizes if value)
    fuel = ", then ".join(
        filter(None, (hammer.fuel_setting, *(words for _, words in pile.record.fuel_settings)))
    )
    named = {"Cushion": hammer.cushion, "Pile cushion": hammer.pile_cushion, "Fuel setting": fuel}
    yield from ((name, words) for name, words in named.items() if words)


def criteria_facts(pile: PileResult[DrivenRecord], display: Display) -> _Facts:
    record, criteria = pile.record, pile.record.plan.criteria
    if capacity := criteria.capacity:
        method = "the low end of " * criteria.low_end + _METHODS[criteria.method]
        yield "Capacity", display.format("{:force} over {} blows, by {}", capacity, criteria.blows, method)
        if factor := criteria.resistance_factor:
            yield (
                "Resistance factor",
                display.format("{:.2f}, so {:force} factored", factor, factor * capacity),
            )
        elif factor := criteria.safety_factor:
            yield "Safety factor", display.format("{:.2f}, so {:force} allowable", factor, capacity / factor)
    if (model := _tables(pile).wave_equation) and criteria.method == "wave-equation":
        yield "Test pile", model.test_pile or "none: the wave equation is not calibrated"
    if blows := criteria.min_blows:
        yield "Least count", display.format("{} blows in {:displacement}", blows, criteria.min_blows_length)
    if criteria.min_stroke:
        yield "Least stroke", display.quantity(criteria.min_stroke, "depth")
    if criteria.min_depth:
        yield "Least depth", display.quantity(criteria.min_depth, "depth")
    if blows := criteria.refusal_blows:
        yield "Refusal", display.format("{} blows in {:displacement}", blows, criteria.refusal_length)
    if record.blows:
        yield "Least BTA", display.quantity(criteria.min_bta, "percent")


def final_facts(record: DrivenRecord, display: Display) -> _Facts:
    rows, advice = final_rows(record), advise(record)
    if final := final_blows(rows, record.plan):
        words = "{:displacement} a blow, over the last {} blows"
        yield "Final set", display.format(words, final.set, final.blows)
        yield "Final stroke", display.quantity(final.stroke, "depth")
    elif not record.blows:
        yield "Final set", "unknown"
    if record.plan.criteria.reads_the_count:
        rough = ", by a rough formula" * (record.plan.criteria.method == "gates")
        yield "Capacity shown", display.quantity(final_capacity(rows, record.plan), "force") + rough
    yield "Instruction", f"{advice.action}: {display.message(advice.detail)}"
