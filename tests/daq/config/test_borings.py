"""Boring tables as people type them."""

import pytest

import pilewatch
from daq.config.files import load_job
from daq.config.soil_names import material_of
from tests.tables import ACIP


def ground_of(folder, text, more=""):
    (folder / "boring.csv").write_text(text, encoding="utf-8")
    (folder / "job.toml").write_text(f'{ACIP}[ground]\nfile = "boring.csv"\n{more}')
    return load_job(folder / "job.toml").plan.ground


@pytest.mark.parametrize(
    ("words", "material"),
    [
        ("Silty SAND", "sand"),
        ("Stiff brown sandy CLAY with some gravel", "clay"),
        ("dense silty sand, trace clay", "sand"),
        ("CLAY, sand lenses", "clay"),
        ("FILL: sand and gravel", "fill"),
        ("Glacial clay till", "till"),
        ("Weathered LIMESTONE", "rock"),
        ("clay shale", "shale"),
        ("SAND and GRAVEL", "sand"),
        ("SP-SM", "sand"),
        ("Made ground", "fill"),
        ("stiff clay, sand seams", "clay"),
        ("sand w/ clay", "sand"),
        ("sandy silt (weathered granite)", "silt"),
    ],
)
def test_a_soil_description_names_its_material(words, material):
    assert material_of(words) == material


def test_a_description_of_two_soils_is_refused():
    with pytest.raises(ValueError, match="could be clay or sand"):
        material_of("Interbedded sand and clay")


def test_n60_is_not_corrected_for_energy_again(tmp_path):
    text = "From (m),To (m),Description,N,N60\n0,4,Silty SAND,10,\n4,9,Sandy GRAVEL,20,30"
    ground = ground_of(tmp_path, text, "energy_ratio = 1.25")
    assert [(layer.material, ground.n60(layer)) for layer in ground.layers] == [
        ("sand", 12.5),
        ("gravel", 30),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Depth (m),Soil description,SPT N-value\n0-4,Soft CLAY,WOH\n4 to 9,Dense SAND,10-14-16",
        "Layer thickness (m),USCS symbol,Mean SPT N\n4,CH,0\n5,SP,30",
        "Depth to base (m),Stratum,N (60)\n4,clay,0\n9,sand,30",
    ],
)
def test_each_way_to_type_it_gives_the_same_ground(tmp_path, text):
    ground = ground_of(tmp_path, text)
    layers = [(layer.bottom, layer.material, ground.n60(layer)) for layer in ground.layers]
    assert layers == [(4, "clay", 0), (9, "sand", 30)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Depth (m),Soil,N\n4,sand,10", "top or its bottom"),
        ("To (m),Soil,N\n4,sand,50/75mm", "test that was stopped"),
        ("To (m),Soil,N\n4,Decomposed granite,40", "no longer rock"),
    ],
)
def test_what_only_the_engineer_can_decide_is_refused(tmp_path, text, words):
    with pytest.raises(pilewatch.InputError, match=words):
        ground_of(tmp_path, text)
