"""One blow, stepped through time by central differences. Compression and downward motion are positive."""

import math

import numpy as np

from analysis.arrays import Floats
from analysis.compiled import compiled

_LONGEST_BLOW = 1.0  # s
_STABLE = 0.95  # of the longest step that is stable
_STEPS_A_RADIAN = 4  # of a swing on a cushion: a contact that is stepped over coarsely makes energy


@compiled
def _cushion_force(stiffness: float, restitution: float, squeeze: float, most: float) -> float:
    """It unloads from its greatest squeeze along a line that is steeper by 1 ÷ restitution²."""
    return max(stiffness * (most - (most - squeeze) / restitution**2), 0.0)


@compiled
def step_through_blow(
    hammer: tuple[float, float, float],
    cushions: tuple[float, float, float, float],
    pile: tuple[Floats, Floats, Floats],
    shaft: tuple[Floats, float, float],
    toe: tuple[float, float, float],
    gravity: float,
    calm: float,
) -> tuple[float, float, float, float]:
    """Return the toe's greatest displacement (m), the greatest compression and tension (Pa), and EMX (J).

    `hammer` is the ram's mass and velocity, and the helmet's mass, or 0. `cushions` is the stiffness and the
    restitution of the hammer's, then of the pile's, with a stiffness of 0 for none. `pile` is its masses,
    springs and areas. `shaft` and `toe` are resistance, quake and damping. The blow ends once neither
    the ram nor the toe has driven on for `calm` (s). Smith (1960).
    """
    ram_mass, impact, helmet_mass = hammer
    upper, upper_restitution, lower, lower_restitution = cushions
    mass, stiffness, area = pile
    friction, shaft_quake, shaft_damping = shaft
    bearing, toe_quake, toe_damping = toe
    last = len(stiffness)

    # Gershgorin's bound on the highest frequency. Damping stiffens the soil by 1 + J v.
    unloading = upper / upper_restitution**2, lower / lower_restitution**2
    on_top = unloading[1] if helmet_mass else unloading[0]
    highest = 0.0
    for i in range(last + 1):
        held = 2 * (stiffness[i - 1] if i else on_top)
        held += 2 * stiffness[i] if i < last else bearing / toe_quake * (1 + toe_damping * impact)
        held += friction[i] / shaft_quake * (1 + shaft_damping * impact)
        highest = max(highest, held / mass[i])
    swing = unloading[0] / ram_mass + ((unloading[0] + unloading[1]) / helmet_mass if helmet_mass else 0.0)
    step = min(_STABLE * 2 / math.sqrt(highest), 1 / (_STEPS_A_RADIAN * math.sqrt(swing)))

    # At rest, the soil carries the helmet and the pile, each spring in proportion to its resistance.
    used = gravity * (helmet_mass + mass.sum()) / (friction.sum() + bearing)
    static, weight = friction * used, mass * gravity
    force = np.empty(last + 1)  # on each mass, from above
    force[0] = helmet_mass * gravity
    for i in range(last):
        force[i + 1] = force[i] + weight[i] - static[i]
    toe_place = deepest = used * toe_quake
    lower_squeeze = lower_most = force[0] / lower if lower else 0.0

    inertia, spring, grip = mass / step, stiffness * step, friction * (step / shaft_quake)
    velocity, pushed, pulled = np.zeros(last + 1), np.zeros(last), np.zeros(last)
    ram, helmet, squeeze, most, slip = impact, 0.0, 0.0, 0.0, 0.0
    head_most = toe_most = energy = transferred = driven_at = now = 0.0
    while now < min(driven_at + calm, _LONGEST_BLOW):
        on_helmet = _cushion_force(upper, upper_restitution, squeeze, most)
        on_head = _cushion_force(lower, lower_restitution, lower_squeeze, lower_most)
        ram += step * (gravity - on_helmet / ram_mass)
        if helmet_mass:
            helmet += step * (gravity + (on_helmet - on_head) / helmet_mass)
        else:
            on_head = on_helmet
        force[0], head_before = on_head, velocity[0]

        # Damping acts on the mean of the old and the new velocity, so no amount of it is unstable.
        for i in range(last):
            drag = 0.5 * shaft_damping * abs(static[i])
            net = force[i] - force[i + 1] + weight[i] - static[i]
            velocity[i] = (velocity[i] * (inertia[i] - drag) + net) / (inertia[i] + drag)
        drag, before = 0.5 * shaft_damping * abs(static[last]), velocity[last]
        momentum = before * (inertia[last] - drag) + force[last] + weight[last] - static[last]
        on_toe = bearing * max(toe_place - slip, 0.0) / toe_quake
        toe_drag = 0.5 * toe_damping * on_toe
        after = (momentum - on_toe - toe_drag * before) / (inertia[last] + drag + toe_drag)
        on_toe = max(on_toe + toe_drag * (before + after), 0.0)  # the ground cannot pull on the toe
        velocity[last] = (momentum - on_toe) / (inertia[last] + drag)

        helmet = helmet if helmet_mass else velocity[0]
        lower_squeeze += step * (helmet - velocity[0])
        if not lower and lower_squeeze > 0:  # a bare helmet pushes just enough not to enter the pile
            head = inertia[0] + 0.5 * shaft_damping * abs(static[0])
            on_head = lower_squeeze / step / (step / helmet_mass + 1 / head)
            helmet -= on_head * step / helmet_mass
            velocity[0] += on_head / head
            lower_squeeze = 0.0
        squeeze += step * (ram - helmet)
        most, lower_most = max(most, squeeze), max(lower_most, lower_squeeze)

        for i in range(last):
            carried = force[i + 1] + spring[i] * (velocity[i] - velocity[i + 1])
            force[i + 1] = carried
            pushed[i], pulled[i] = max(pushed[i], carried), max(pulled[i], -carried)
        for i in range(last + 1):
            static[i] = min(max(static[i] + grip[i] * velocity[i], -friction[i]), friction[i])
        toe_place += step * velocity[last]
        slip = max(slip, toe_place - toe_quake)

        now += step
        energy += on_head * step * (head_before + velocity[0]) / 2
        head_most, toe_most = max(head_most, on_head), max(toe_most, on_toe)
        transferred = max(transferred, energy)
        coming = ram > 0.02 * impact and (not gravity or now < driven_at + 2 * step)  # not a ram's bounce
        if toe_place > deepest or coming or on_helmet > 2 * ram_mass * gravity:
            deepest, driven_at = max(deepest, toe_place), now
    compression = max((pushed / area).max(), head_most / area[0], toe_most / area[-1])
    return deepest, compression, (pulled / area).max(), transferred
