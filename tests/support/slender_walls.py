"""Cantilever walls, and their sway and steel stress by plane sections: thin layers, in N and mm."""

import numpy as np
from scipy.optimize import brentq

from support.builders import CONCRETE

EC, FCT, ES, THICKNESS = 33000, 2.9, 200000, 200


def slender_wall(length, height, ratio, compression, shear, **keys):
    """In m and kN. `ratio` is that of the upright bars."""
    bars = {"diameter": 16, "spacing": 2 * np.pi * 64 / (ratio * THICKNESS)}
    wall = {"start": [0, 0], "end": [length, 0], "levels": [0, height], "thickness": THICKNESS}
    wall |= {"material": "c30", "vertical": bars, "horizontal": {"diameter": 10, "spacing": 200}}
    loads = [{"walls": ["W"], "force": [shear, 0, -compression]}]
    return {"materials": CONCRETE, "walls": {"W": wall | keys}, "loads": loads}


def plane_sections(length, height, ratio, compression, shear):
    """Sway in m, by EN 1992-1-1, 7.4.3 with elastic shear; and the steel's stress at the base."""
    length, height, compression, shear = (1000 * one for one in (length, height, compression, shear))
    y, area = (np.arange(400) - 199.5) * length / 400, THICKNESS * length / 400
    whole = EC * (1 - ratio) + ES * ratio
    inertia = area * y @ y
    cracking = (FCT * whole / EC + compression / (THICKNESS * length)) * inertia / (length / 2)

    def stresses(strain, curvature):
        strains = strain + curvature * y
        return strains * (ES * ratio + EC * (1 - ratio) * (strains < 0))

    def axial_strain(curvature):
        return brentq(
            lambda strain: stresses(strain, curvature).sum() * area + compression, -1, 1, xtol=1e-13
        )

    def state_two(moment):
        return brentq(lambda k: stresses(axial_strain(k), k) @ y * area - moment, 0, 1e-4, xtol=1e-14)

    levers = (np.arange(60) + 0.5) * height / 60
    sway = 2.88 * shear * height / (EC * THICKNESS * length)
    for lever, moment in zip(levers, shear * levers, strict=True):
        zeta = max(1 - (cracking / moment) ** 2, 0)
        sway += (
            lever
            * height
            / 60
            * ((1 - zeta) * moment / (whole * inertia) + (zeta and zeta * state_two(moment)))
        )
    base = state_two(shear * height)
    return sway / 1000, ES * (axial_strain(base) + base * length / 2)


def random_slender_wall(seed):
    """Its arguments, with the shear that brings the bars to between 200 and 450 MPa, well past cracking."""
    random = np.random.default_rng(seed)
    while True:
        length = float(random.choice([2, 3, 4]))
        height, ratio = length * float(random.choice([3, 4, 6])), random.uniform(0.003, 0.02)
        compression = random.choice([0, 0.05, 0.1, 0.2]) * 30 * THICKNESS * length
        cracking = (FCT * THICKNESS * length + compression) * length / 6 / height
        wall = length, height, ratio, float(compression), float(cracking * random.uniform(1.3, 4))
        if 200 < plane_sections(*wall)[1] < 450:
            return wall
