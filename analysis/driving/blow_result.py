"""The results of one blow."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from analysis.driving.case_method import CaseWaves, case_waves
from analysis.driving.cubic import CubicCapacity, cubic_capacity
from analysis.driving.elastic_cubic import elastic_fit
from analysis.driving.integrity import integrity_of, measured_wave_speed
from analysis.driving.motion import Motion, UnusableBlowError, motion_of
from analysis.driving.pile import DrivenPile
from analysis.driving.quality import SignalFault, quality_of
from analysis.driving.rigid_body import RigidBody, rigid_body
from analysis.driving.stresses import shows_friction, tension, toe_stress
from analysis.driving.trigger import Capture

_NOISE = 0.002  # of FMX


class BlowSetup(NamedTuple):
    """All that a blow's results depend on, besides its samples."""

    pile: DrivenPile
    off: frozenset[str] = frozenset()
    """The gauges that are switched off."""

    def corrected(self, setting: str, value: float) -> "BlowSetup":
        """Return this setup with its pile corrected, as `DrivenPile.corrected` does."""
        return _corrected(self, setting, value)

    @property
    def without_damping(self) -> "BlowSetup":
        """All that the work on the signals depends on. J only weighs the waves that it finds."""
        return _corrected(self, "case_damping", None)


@lru_cache(maxsize=64)  # so that a pile's thousands of blows share one
def _corrected(setup: BlowSetup, setting: str, value: float | None) -> BlowSetup:
    pile = replace(setup.pile, case_damping=None) if value is None else setup.pile.corrected(setting, value)
    return setup._replace(pile=pile)


@dataclass(frozen=True, slots=True)
class BlowResult:
    """None is unknown. The names are the field's, and docs/methods.md defines them."""

    fmx: float | None = None
    csx: float | None = None
    csi: float | None = None
    vmx: float | None = None
    dmx: float | None = None
    dfn: float | None = None
    emx: float | None = None
    csb: float | None = None
    tsx: float | None = None
    tension_depth: float | None = None
    rtl: float | None = None
    rsp: float | None = None
    rmx: float | None = None
    bta: float | None = None
    damage_depth: float | None = None
    wave_speed: float | None = None
    cubic: CubicCapacity = CubicCapacity()
    rigid: RigidBody = RigidBody()
    case_waves: bytes = b""
    """As `CaseWaves.packed` gives them."""
    faults: tuple[SignalFault, ...] = ()
    problem: str = ""
    """Why there is no result at all."""
    negative_rmx: bool = False
    """As in very easy driving, where J takes off more than there is. The gauges are not at fault."""
    shows_friction: bool = True

    def with_damping(self, damping: float | None) -> "BlowResult":
        """Return this result with the RSP and RMX (N) of the Case damping J."""
        if damping is None or not self.case_waves:
            return self
        waves = CaseWaves.unpacked(self.case_waves)
        rmx = waves.rmx(damping)
        negative = rmx < -_NOISE * (self.fmx or 0)
        return replace(
            self, rsp=waves.rsp(damping), rmx=None if negative else max(rmx, 0.0), negative_rmx=negative
        )

    @property
    def faulty(self) -> bool:
        """The signals cannot be trusted."""
        return bool(self.problem or self.faults)

    @property
    def flags(self) -> tuple[str, ...]:
        flags = [fault.flag for fault in self.faults] + ["negative_rmx"] * self.negative_rmx
        return ("unusable",) if self.problem else tuple(dict.fromkeys(flags))

    @property
    def advice(self) -> list[str]:
        """What to do about each fault."""
        return [f"No result, because {self.problem}"] if self.problem else [f.advice for f in self.faults]


def analyse_blow(setup: BlowSetup, capture: Capture) -> BlowResult:
    """Return one blow's results in SI. A broken gauge gives none, and gauges that disagree no capacity."""
    pile, capture = setup.pile, capture.without(setup.off)
    try:
        motion = motion_of(pile, capture)
    except UnusableBlowError as error:
        return BlowResult(problem=str(error))
    quality = quality_of(motion, capture.names, capture.lost, pile.return_time)
    result = BlowResult(faults=quality.faults)
    if quality.force_ok:
        fmx = float(motion.force.max())
        result = replace(result, fmx=fmx, csx=fmx / pile.area, csi=float(motion.strains.max()) * pile.modulus)
    if quality.motion_ok:
        dfn = None if quality.has("drift") or quality.has("impossible_set") else motion.set
        result = replace(
            result, vmx=float(motion.velocity.max()), dmx=float(motion.displacement.max()), dfn=dfn
        )
    if not (quality.force_ok and quality.motion_ok):
        return result
    # The measured wave speed is what shows that a wrong one in the job put force out of proportion.
    result = replace(result, emx=float(motion.energy.max()), wave_speed=measured_wave_speed(pile, motion))
    return result if quality.has("not_proportional") else _with_waves(result, pile, motion)


def _with_waves(result: BlowResult, pile: DrivenPile, motion: Motion) -> BlowResult:
    waves = case_waves(pile, motion)
    (tsx, tension_depth), integrity = tension(pile, motion), integrity_of(pile, motion)
    elastic = elastic_fit(pile, motion)
    return replace(
        result,
        csb=toe_stress(pile, motion),
        tsx=tsx,
        tension_depth=tension_depth,
        rtl=waves.rtl if waves else None,
        case_waves=waves.packed() if waves else b"",
        bta=integrity.bta,
        damage_depth=integrity.depth,
        cubic=replace(cubic_capacity(pile, motion), elastic=elastic.capacity if elastic else None),
        shows_friction=shows_friction(pile, motion),
        rigid=rigid_body(pile, motion),
    ).with_damping(pile.case_damping)
