"""The actions and resistances behind a utilisation, for a check by hand. Newtons and metres."""

import numpy as np

from frameplug.codes import en1992
from frameplug.mechanics.section.webs import Webs
from frameplug.mechanics.strength.utilisation import EUROCODE_MODES, Check, Strength
from frameplug.model.arrays import Array, record
from frameplug.model.named import Forces, Stationwise


@record
class Working(Stationwise):
    """Shears and webs are [(along z, along y), station]. A truss's values are NaN where none is used."""

    shears: Array
    """On the concrete: after any tendon's slope."""
    webs: Webs
    VRd_c: Array
    VRd_max: Array
    VRd_s: Array
    web_torque: Array
    TRd_c: Array
    TRd_max: Array
    TRd_s: Array
    tension: Array
    """That the truss adds to N."""

    @classmethod
    def none(cls, count: int) -> "Working":
        pair, one = np.full((2, count), np.nan), np.full(count, np.nan)
        return cls(pair, Webs(pair, pair, pair), pair, pair, pair, one, one, one, one, one)


def working(strength: Strength, forces: Forces, check: Check) -> Working:
    """Under the forces on the concrete that gave `check`."""
    webs, cotangent, tube = strength.shear.webs(forces), check.cotangent, strength.tube
    torque, leg = np.abs(forces.T), strength.leg * cotangent
    VRd_s, TRd_s = strength.shear.legs * webs.lever_arm * leg, 2 * tube.area * leg
    shears, tension = np.abs(forces.shears), en1992.shear_flow(torque, tube.area) * tube.perimeter * cotangent
    if len(strength.loops) > 1:
        # The flanges' links were used if the web alone does not give the stirrups' ratio.
        alone = torque / TRd_s + (shears / VRd_s).max(axis=0)
        linked = ~np.isclose(alone, check.ratios[EUROCODE_MODES.index("stirrups")], rtol=1e-6)
        parts = np.array([loop.solid_J for loop in strength.loops]) / sum(
            loop.solid_J for loop in strength.loops
        )
        reach = parts @ [loop.tube.perimeter / (2 * loop.tube.area) for loop in strength.loops]
        tension, torque = (
            np.where(linked, torque * reach * cotangent, tension),
            np.where(linked, parts[0], 1) * torque,
        )
    return Working(
        shears,
        webs,
        strength.shear.plain_strength(forces, webs, strength.gamma_c, strength.fcd),
        en1992.crushing_shear(strength.strut, webs.width, webs.lever_arm, cotangent),
        VRd_s,
        np.where(np.isnan(cotangent), np.abs(forces.T), torque),
        np.full(len(forces), strength.plain_torque),
        en1992.crushing_torque(strength.strut, tube.area, tube.wall, 1.0) * 2 / (cotangent + 1 / cotangent),
        TRd_s,
        tension,
    )
