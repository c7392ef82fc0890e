"""Pieces of a 457 mm pile, planned to 15 m, from which the ACIP tests build their cases."""

import math

from simulators.devices.rig_logger import log_rig
from simulators.models.rig import RigScript
from tests.support import codes, results_of, with_entries

AREA = math.pi * 0.457**2 / 4
GRAVITY = {"pile": {"feed": "gravity"}}
REFUSAL = {"criteria": {"refusal_rate": "0.3 m/min", "refusal_length": "0.2 m"}}


def at_toe(head=2.0, depth=15.25, **rig):
    return RigScript(**rig).wait(5).drill(depth).wait(3).pump(head)


def out(script, factor=1.35):
    return script.grout(0, factor).hoist(-0.4).wait(10)


def out_dry(script):
    return script.hoist(-0.4, 0.12).wait(10)


def next_pile(script, ground=0.0, depth=15.05):
    """Move to ground that the sensor reads as `ground`, and come to the toe with a head."""
    script.hoist(min(ground - script.ground, 0) - 0.5).move_rig(ground).wait(40)
    return script.hoist(0).wait(6).drill(depth).wait(3).pump(2.0)


def seconds(script):
    return sum(move.seconds for move in script.moves)


def factors(pile):
    return [increment["grout_factor"] for increment in pile["increments"]]


def judged(script, tables=None, *actions, **logger):
    return results_of(with_entries(log_rig(script, tables=tables, **logger), *actions))["piles"]


def found(script, tables=None, *actions, **logger):
    """The codes of the findings on the one pile."""
    (pile,) = judged(script, tables, *actions, **logger)
    return codes(pile)
