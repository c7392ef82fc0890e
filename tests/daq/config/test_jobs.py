import re

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pilewatch
from daq.config.files import load_job, parse_job
from daq.quantities.units import KINDS, parse_quantity, parse_rake
from drivers.errors import InputError
from tests.support import ROOT, reference

RIG = reference("sound").with_suffix(".toml").read_text()
DRIVEN = reference("clay").with_suffix(".toml").read_text()


TRADE_WORDS = {
    "ft": "lf", "yd": "yds", "cubic_yard": "cy cuyd cuyds cubicyards", "cubic_foot": "cf cft cuft cubicfeet",
    "stere": "cum cbm cubicmetres cubicmeters", "L": "lt ltr ltrs", "gal": "gals usgal",
    "imperial_gallon": "impgal ukgal", "s": "secs", "min": "mins", "h": "hrs", "ft/min": "fpm", "ft/s": "fps",
    "cubic_foot/min": "cfm", "cubic_yard/h": "cyh", "lbf": "lbs", "psi": "psig", "bar": "barg",
    "metric_ton_force": "t tf tonf tonne tonnes", "metric_ton_force*m": "tm", "gravity": "gs",
    "short_ton_force": "shortton shorttons uston ustons", "long_ton_force": "longton longtons",
}  # fmt: skip


def test_the_table_of_units_agrees_with_pint():
    registry = pint.UnitRegistry()
    words = {"'": "ft", '"': "in", "gal[us]": "gal", "gpm": "gal/min", "lpm": "L/min", "g": "gravity"}
    words |= {"pcf": "lb/ft^3", "kns": "kN*s", "knm": "kN*m", "lb": "lbf", "kn": "kN", "n": "N", "mn": "MN"}
    words |= {"pa": "Pa", "kpa": "kPa", "mpa": "MPa", "gpa": "GPa"}
    words |= {"j": "J", "kj": "kJ", "klbf": "kip", ".": "*", "-": "*", "1000": "k"}
    words |= dict.fromkeys(("ton", "tons"), "short_ton_force") | {"tsf": "short_ton_force/ft^2"}
    words |= {"psf": "lbf/ft^2", "ksf": "kip/ft^2", "pci": "lbf/in^3"}
    for meaning, spellings in TRADE_WORDS.items():
        words |= dict.fromkeys(spellings.split(), meaning)
    exceptions = {("density", "kn/m3"): "kN/m^3/gravity", ("unit weight", "pcf"): "lbf/ft^3"}
    exceptions |= {
        ("flow", "l/m"): "L/min",
        ("pressure", "kg/cm2"): "kgf/cm^2",
        ("stress", "kg/cm2"): "kgf/cm^2",
    }
    exceptions |= {("energy", "k-ft"): "kip*ft"}
    for kind, (si, _, spellings) in KINDS.items():
        for spelling, size in spellings.items() if si else ():
            if kind in (
                "moment",
                "flexural stiffness",
                "energy",
            ):  # the force and the arm may be run together
                spelling = re.sub(
                    r"^(kips?|k?lbf?|[km]?n)(?=(?:[cm]?m|ft|feet|in|['\"])2?$)", r"\1*", spelling
                )
                spelling = (
                    re.sub(r"^(m|ft)(?=kips?$|k?lbf?$|[km]?n$)", r"\1*", spelling)
                    if spelling != "mn" or kind == "energy"
                    else spelling
                )
            unit = re.sub(r"gal\[us]|[a-z]+|['\".-]|1000", lambda word: words.get(word[0], word[0]), spelling)
            unit = exceptions.get((kind, spelling), unit)
            expected = registry.Quantity(1, re.sub(r"(?<=[a-z])(\d)", r"^\1", unit)).to(si).magnitude
            assert size == pytest.approx(expected, rel=1e-9), spelling


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("18 in", "length", 0.4572),
        ("457MM", "length", 0.457),
        ("0,6 m", "length", 0.6),
        ("49 ft 3 in", "length", 15.0114),
        ("18 inches", "length", 0.4572),
        ("140 cm²", "area", 0.014),
        ("0.5 cubic foot", "volume", 0.0141584),
        ("1/4 turn", "rotation", 0.25),
        ("1:50", "tilt", 0.02),
        ("150 lb/ft^3", "density", 2402.77),
        ("207000 N/mm2", "pressure", 207e9),
        ("0.1 µε", "strain", 1e-7),
        ("5 minutes", "time", 300),
    ],
)
def test_quantities_as_people_write_them(text, kind, value):
    assert parse_quantity(text, kind) == pytest.approx(value, rel=1e-5)


@given(st.text("0123456789.,e-+^*/ ()mftg%", max_size=14), st.sampled_from(sorted(KINDS)))
def test_any_text_is_a_finite_quantity_or_a_plain_error(text, kind):
    try:
        assert abs(parse_quantity(text, kind)) < 1e15
    except ValueError as error:
        assert type(error) is ValueError


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("diameter", "diamter", r'\[pile\]: unknown key "diamter". Did you mean "diameter"'),
        ("[criteria]", "[critera]", 'Did you mean "criteria"'),
        ("[pile]", "[piles]", 'Did you mean "pile"'),
        ("kind =", "knid =", 'Did you mean "kind"'),
        ('"acip"', '"bored"', r'\[pile\] kind: it must be "acip" or "driven"'),
        ('"457 mm"', "457", r"\[pile\] diameter: it needs a unit"),
        ('"457 mm"', '"457 kg"', "not a unit of length"),
        ('"457 mm"', '"-457 mm"', "greater than 0"),
        ('"457 mm"', '"1,200 mm"', "thousands or decimals"),
        ('"457 mm"', "457 mm", "line 4"),
        ('"0.6 m"', '"0.6 mm"', "50 mm or more"),
        ("1.15", "nan", "finite"),
        ('"lines"', '"csv"', r"\[\[source\]\] 1 format"),
        ("loop://", "mqtt://broker", "mqtt://host:port/topic"),
        ("loop://", "mqtt://me:secret@broker/t", "no user or password"),
        ("loop://", "http://rig", "socket://host:port"),
        ("kdk_pressure =", "kdk_presure =", 'Did you mean "kdk_pressure"'),
        (
            'field = "winch"',
            'field = "winsh"',
            r'\[channels\] depth: no source has a field "winsh". Did you mean',
        ),
        ('per_count = "12.5 mm"', 'per_cnt = "12.5 mm"', r'\[channels\] depth: unknown key "per_cnt"'),
        (', per_count = "12.5 mm"', "", "exactly one of"),
        ('"12.5 mm"', '"0 mm"', "scale is zero"),
        ('raw = [4, 20], range = ["0 bar", "60', 'range = ["0 bar", "60', "raw and range go together"),
        ("depth = { f", "# depth = { f", "depth is missing"),
        ("tilt_y =", "# tilt_y =", "both tilt_x and tilt_y"),
    ],
)
def test_a_bad_job_names_the_file_the_place_and_the_cause(old, new, message):
    with pytest.raises(InputError, match=rf"job\.toml: .*{message}") as caught:
        parse_job(RIG.replace(old, new, 1), "job.toml")
    assert "secret" not in str(caught.value)


def test_a_driven_job_needs_its_section_only_for_gauges(tmp_path):
    (job := tmp_path / "job.toml").write_text(DRIVEN.replace("area =", "# area ="))
    assert load_job(job).plan.pile is None
    with pytest.raises(InputError, match=r"\[pile\] area: it is missing"):
        pilewatch.analyze(reference("clay"), job)
    pile = parse_job(DRIVEN + 'cubic_damping = "87.6 kN s/m"\nsurcharge = "2 kips"', "job.toml").plan.pile
    assert (pile.cubic_damping, pile.surcharge) == pytest.approx((87_600, 8896.44))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_job_as_windows_saves_it(tmp_path, encoding):
    (tmp_path / "job.toml").write_bytes(f"# Größe\n{RIG}".replace("\n", "\r\n").encode(encoding))
    assert load_job(tmp_path / "job.toml").plan == parse_job(RIG, "").plan


def test_every_whole_job_in_the_docs_is_valid():
    pages = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    jobs = [text for text in re.findall(r"```toml\n(.*?)```", pages, re.DOTALL) if "[pile]" in text]
    assert len([parse_job(text, "docs") for text in jobs]) >= 3


@pytest.mark.parametrize(
    ("text", "slope"),
    [
        ("1:6", 1 / 6),
        ("6V:1H", 1 / 6),
        ("1 in 4", 0.25),
        ("01:06:00", 1 / 6),  # as a spreadsheet saves 1:6
        ("45 deg", 1.0),
        ("17 %", 0.17),
        ("plumb", 0.0),
    ],
)
def test_a_rake_as_people_write_it(text, slope):
    assert parse_rake(text) == pytest.approx(slope)


@pytest.mark.parametrize("text", ["45.1 deg", "-1 deg", "101 %", "steep", "6"])
def test_what_is_no_rake_is_refused(text):
    with pytest.raises(ValueError, match="rake"):
        parse_rake(text)


def test_a_schedule_gives_each_pile_its_rake_feed_and_levels(tmp_path):
    (tmp_path / "job.toml").write_text(RIG + '\n[schedule]\nfile = "piles.csv"\n')
    (tmp_path / "piles.csv").write_text(
        "Pile,Batter,Feed,Ground El (m),Cutoff El (m)\nA,3:4,Gravity,12.5,10.5\nB,,,12.5,13\n"
    )
    plan = load_job(tmp_path / "job.toml").plan
    raked, cased = plan.for_pile("A"), plan.for_pile("B")
    # Two metres of level are 2.5 m along a 3-4-5 rake.
    assert (raked.rake, raked.feed, raked.cutoff_depth) == (0.75, "gravity", pytest.approx(2.5))
    assert (cased.rake, cased.feed, cased.cutoff_depth) == (0, "pumped", 0)
