"""A made-up boring for the simulated rig's ground."""

from typing import Any

from simulators.models.rig import SOIL


def ground_tables(till_top: float = 11.3) -> dict[str, Any]:
    """Return tables for the rig's job. By default they show the till 1.2 m higher than the rig finds it."""
    layers = [
        {"bottom": f"{SOIL[0].bottom} m", "material": "fill", "unit_weight": "18 kN/m^3"},
        {"bottom": f"{SOIL[1].bottom} m", "material": "clay", "unit_weight": "17 kN/m^3", "su": "30 kPa"},
        {"bottom": f"{SOIL[2].bottom} m", "material": "sand", "unit_weight": "19 kN/m^3", "n": 20},
        {"bottom": f"{till_top} m", "material": "clay", "unit_weight": "19 kN/m^3", "su": "90 kPa"},
        {"bottom": "25 m", "material": "till", "unit_weight": "21 kN/m^3", "su": "300 kPa"},
    ]
    return {
        "ground": {"water_table": "3 m", "layer": layers},
        "criteria": {"capacity": "1500 kN", "min_socket": "2.5 m"},
    }
