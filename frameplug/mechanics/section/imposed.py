"""Curvature that does not come from the moment, and that changes as a section cracks."""

import numpy as np

from frameplug.mechanics.linear import solve3
from frameplug.mechanics.section.bending import Bending
from frameplug.mechanics.section.law import IDLE_STRESS, SectionLaw
from frameplug.mechanics.section.polygon import Moments
from frameplug.mechanics.section.response import Response
from frameplug.model.arrays import Array, record
from frameplug.model.named import Forces, Plane, Stationwise


@record
class Curvatures(Stationwise):
    """[(about y, about z), station]"""

    state_one: Array
    state_two: Array


def _curvatures(bending: Bending, stiffness: Moments, normal: Array) -> Array:
    if not bending.symmetric:
        stiffness, normal = stiffness.changed(Sz=0.0, Iyz=0.0), normal * [[1], [1], [0]]
    return Plane(solve3(stiffness.matrix, normal)).curvatures


def _state_two(law: SectionLaw, response: Response) -> tuple[Moments, Forces]:
    """The working parts of cracked stations, and the forces that they carry."""
    planes = response.cracks.planes
    working, _ = law.bending.working(planes)
    return working, Forces.of(normal=np.einsum("ijs,js->is", np.array(working.matrix), planes.array))


def by_axial_force(law: SectionLaw, response: Response, axial: Array) -> Curvatures:
    """N acts at the gross centroid, not that of the state. In State II the flexibility κ/M holds that
    already, except where M is minor."""
    bending, planes = law.bending, response.cracks.planes
    whole = _curvatures(bending, bending.transformed * np.ones(len(axial)), Forces.of(N=axial).normal)
    working, forces = _state_two(law, response)
    most = np.abs(_curvatures(bending, working, Forces.of(N=forces.N).normal)) * ~response.demand.at_floor
    left = planes.curvatures - bending.secant(forces, planes, 1 / working.own_inertia) * forces.moments
    return Curvatures(whole, np.where(response.bending.cracked, left.clip(-most, most), whole))


def by_shrinkage(law: SectionLaw, response: Response, strain: Array) -> Curvatures:
    """εcs·αe·S/I (EN 1992-1-1, 7.21), with αe after creep whatever the case's duration."""
    bending, at = law.long_term().bending, np.nonzero(response.bending.cracked)[0]
    restraint = np.array([bending.steel.A, *bending.steel.first]) * strain
    whole = _curvatures(bending, bending.transformed * np.ones(len(strain)), restraint)
    cracked = whole.copy()
    if len(at):
        some, found = bending.take(at), response.take(at)
        planes = some.state_two(_state_two(law.take(at), found)[1], found.cracks.planes).planes
        # An old crack with no moment on it could be open on either face.
        sure = (found.bending.at_station / IDLE_STRESS).clip(max=1) * ~found.demand.at_floor
        cracked[:, at] += sure * (_curvatures(some, some.working(planes)[0], restraint[:, at]) - whole[:, at])
    return Curvatures(whole, cracked)
