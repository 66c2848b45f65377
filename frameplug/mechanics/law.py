"""One concrete section's law: forces in; cracks and EIy, EIz and GJ out, for all its stations."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from frameplug.mechanics import crack_control, spiral
from frameplug.mechanics.bending import Bending, Cracked
from frameplug.mechanics.dowels import dowels, interlock_stiffness
from frameplug.mechanics.face import Face
from frameplug.mechanics.linear import share
from frameplug.mechanics.polygon import gross_moments
from frameplug.mechanics.response import Memory, Response, crack_density, cracked_share
from frameplug.mechanics.solid.table import torsion_constant
from frameplug.mechanics.torsion import cracked_twist
from frameplug.mechanics.torsion.crack import Cracks, Twist
from frameplug.model.arrays import Array
from frameplug.model.section import ConcreteSection, ElasticSection, Section
from frameplug.model.settings import Settings

BETA = {"short": 1.0, "repeated": 0.5, "sustained": 0.5, "seismic": 0.5}
FLOOR = 1e-3
"""No stiffness falls below this share of the gross one."""


@lru_cache(maxsize=2048)
def gross_stiffness(section: Section) -> tuple[float, float, float, float]:
    """EIy, EIz, GJ and EA of the concrete alone."""
    if isinstance(section, ElasticSection):
        return section.E * section.Iy, section.E * section.Iz, section.G * section.J, section.E * section.A
    EA, EIy, EIz = section.material.Ec * np.diag(gross_moments(section.shape))
    return EIy, EIz, section.material.G * torsion_constant(section.shape), EA


class SectionLaw:
    def __init__(self, section: ConcreteSection, settings: Settings, duration: str) -> None:
        self.settings, self.duration, self.beta = settings, duration, BETA[duration]
        self.method = section.method or settings.method
        self.given, self.material = section, section.material
        """As the user gave them. `section` is the same after any creep."""
        self.gross = np.array(gross_stiffness(section)[:3])
        if duration == "sustained":
            section = replace(section, material=section.material.crept())
        self.section = section
        self.bending = Bending(section)
        self.faces = [Face(section, face) for face in range(4)]
        self.dowels = dowels(settings.dowel_law, section.bar_diameters, section.material)
        self.cracking_torque = spiral.cracking_torque(section)
        self.truss = spiral.truss_stiffness(section)
        self.uncracked = 1 / np.r_[self.bending.uncracked, self.faces[0].GJ]
        self.softest = 1 / (FLOOR * self.gross)

    def respond(self, forces: Array, memory: Memory, start: Array | None = None) -> Response:
        """`forces` is [station, (N, T, My, Mz)]. `start` may hold earlier State II strains."""
        bending = forces[:, [0, 2, 3]]
        out = Response.uncracked(np.tile(self.uncracked, (len(forces), 1)))
        overload = self.bending.overload(bending)
        out.onset[:, :2] = overload[:, None] / np.sqrt(self.beta)
        out.onset[:, 2] = np.abs(forces[:, 1]) / (np.sqrt(self.beta) * self.cracking_torque)
        out.steel_stress, out.concrete_stress = self.bending.stresses(self.bending.uncracked_planes(bending))
        out.cracked_GJ[:] = self.faces[0].GJ
        earlier = memory.bending
        if self.duration == "seismic":
            # The cycle reverses, so the opposite moment has been there too.
            mirrored = self.bending.overload(bending * (1, -1, -1)) / np.sqrt(self.beta)
            earlier = np.maximum(earlier, mirrored[:, None])
        at = np.nonzero((out.onset[:, 0] > 1) | (earlier > 1).any(axis=1))[0]
        if len(at):
            state = self.bending.cracked(bending[at], None if start is None else start[at])
            weights = self._face_weights(state.planes)
            out.remembered[at, :2] = (weights * earlier[at]).sum(axis=1, keepdims=True)
            self._bend(out, at, state, memory.softening[at, :2])
            self._crack(out, at, state, weights, forces[at, 1])
        self._twist(out, memory)
        return out

    def _face_weights(self, planes: Array) -> Array:
        """[station, face]: all on the more deeply cracked direction, shared where two are close."""
        shape = self.section.shape
        tilt = planes[:, [1, 1, 2, 2]] * (shape.depth, -shape.depth, shape.width, -shape.width)
        pull = tilt.clip(0) + 0.05 * planes[:, :1].clip(0)
        weights = (share(pull, pull.max(axis=1, keepdims=True), 1.0) ** 8 - 0.02).clip(0)
        return weights / weights.sum(axis=1, keepdims=True)

    def _bend(self, out: Response, at: Array, state: Cracked, softening: Array) -> None:
        onset = np.maximum(out.onset[at, :2], out.remembered[at, :2])
        zeta = crack_density(onset) if self.duration == "seismic" else cracked_share(onset)
        opened = state.flexibility.copy()
        for side, face in enumerate(self.faces[:2]):
            if face.section.crack_heights and not face.steel_area:
                opened[(state.planes[:, 1] > 0) != side, 0] = 1 / self.surveyed_EI(face)
        out.at_floor[at] = ((opened > self.softest[:2]) & (zeta > 0)).any(axis=1)
        out.opened[at, :2] = opened = opened.clip(self.uncracked[:2], self.softest[:2])
        flexibility = zeta * opened + (1 - zeta) * self.uncracked[:2]
        # An unstressed station has no sign to choose its old cracks by: it keeps the softer state.
        stress = np.maximum(out.onset[at, 0], out.concrete_stress[at] / self.material.fct)
        quiet = (1 - stress / 0.1).clip(0)[:, None]
        out.flexibility[at, :2] = (1 - quiet) * flexibility + quiet * softening * self.uncracked[:2]
        out.planes[at] = state.planes
        cracked = onset[:, 0] > 1
        out.steel_stress[at[cracked]], out.concrete_stress[at[cracked]] = self.bending.stresses(
            state.planes[cracked]
        )

    def surveyed_EI(self, face: Face) -> float:
        """Of the uncracked depth and the bars, for a surveyed crack in a face with no bars."""
        depth = face.shape.depth - np.mean(face.section.crack_heights)
        moments = face.material.Ec * face.ligament(np.array([depth]))[0, :2, :2]
        rows = np.c_[np.ones(len(face.bar_levels)), -face.section.bar_positions[:, 1]]
        moments += face.material.Es * (rows.T * face.section.bar_areas) @ rows
        own = moments[1, 1] - moments[0, 1] ** 2 / moments[0, 0] if moments[0, 0] > 0 else 0.0
        return max(float(own), FLOOR * self.gross[0])

    def _crack(self, out: Response, at: Array, state: Cracked, weights: Array, torque: Array) -> None:
        """Crack height, spacing and width, and the torsional flexibility that they give."""
        density = crack_density(np.maximum(out.onset[at, 0], out.remembered[at, 0]))
        strains = self.bending.extremes @ state.planes.T
        evenness = share(strains.min(axis=0).clip(0), strains.max(axis=0))
        opens = (density > 0) & (strains.max(axis=0) > 0)
        # Ties are broken alike whichever way round-off falls.
        out.face[at] = leading = (weights - 1e-6 * np.arange(4)).argmax(axis=1)
        logarithm = np.where(opens, 0.0, np.log(self.uncracked[2]))
        for number, face in enumerate(self.faces):
            here = np.nonzero(opens & (weights[:, number] > 0))[0]
            if not len(here):
                continue
            depth = face.depth_with_area(state.compressed_area[here])
            cracks, width = self.cracks(face, depth, out.steel_stress[at[here]], torque[here], evenness[here])
            twist = self.twist(cracks, self.method)
            logarithm[here] += weights[here, number] * np.log(twist.flexibility)
            leads = leading[here] == number
            to = at[here[leads]]
            out.height[to] = face.shape.depth - np.minimum(cracks.depth, cracks.next_depth)[leads]
            out.spacing[to], out.width[to] = cracks.spacing[leads], width[leads]
            out.through[to] = cracks.depth[leads] < 1e-6 * face.shape.depth
            out.dowel_force[to] = twist.dowel_force[leads]
            out.unreinforced[to] = not face.steel_area
        flexibility = np.exp(logarithm)
        out.at_floor[at] |= flexibility > self.softest[2]
        flexibility = np.minimum(flexibility, self.softest[2])
        out.cracked_GJ[at] = 1 / flexibility
        out.closed[at, 2] = density * flexibility + (1 - density) * self.uncracked[2]

    def cracks(
        self, face: Face, depth: Array, steel_stress: Array, torque: Array, evenness: Array | float = 0.0
    ) -> tuple[Cracks, Array]:
        """The crack pattern in a face, and the crack width.

        `evenness` is the least over the greatest strain where the whole section is pulled.
        """
        h, surveyed = face.shape.depth, face.section.crack_heights
        next_depth = depth
        if surveyed:
            depth, next_depth = np.full_like(depth, h - max(surveyed)), np.full_like(depth, h - min(surveyed))
        largest, _, ratio = face.spacing((h - depth) / np.maximum(1 - evenness, 0.1), (1 + evenness) / 2)
        kt = 0.6 if self.duration == "short" else 0.4
        width = largest * crack_control.mean_strain_gap(steel_stress, ratio, self.material, kt)
        interlock = interlock_stiffness(width, self.material) * self.settings.interlock
        spacing = largest / crack_control.MAX_OVER_MEAN
        return Cracks(
            face, self.dowels, depth, next_depth, spacing, torque, interlock, self.settings.slice_ratio
        ), width

    def twist(self, cracks: Cracks, method: str) -> Twist:
        if self.settings.gj_factor is not None:
            return Twist(np.full_like(cracks.depth, self.uncracked[2]), np.zeros_like(cracks.depth), {})
        first = cracked_twist(method, cracks)
        if cracks.next_depth is cracks.depth:
            return first
        second = cracked_twist(method, replace(cracks, depth=cracks.next_depth, next_depth=cracks.depth))
        force = np.maximum(first.dowel_force, second.dowel_force)
        return Twist((first.flexibility + second.flexibility) / 2, force, first.steps)

    def _twist(self, out: Response, memory: Memory) -> None:
        """Adds spiral cracks to the flexural ones."""
        if self.settings.gj_factor is not None:
            fixed = 1 / (self.settings.gj_factor * self.gross[2])
            out.flexibility[:, 2] = out.closed[:, 2] = out.opened[:, 2] = fixed
            return
        out.closed[:, 2] = closed = np.maximum(out.closed[:, 2], memory.softening[:, 2] * self.uncracked[2])
        out.remembered[:, 2] = memory.twisting
        out.opened[:, 2] = opened = np.maximum(closed, 1 / max(self.truss, 1 / self.softest[2]))
        zeta = cracked_share(np.maximum(out.onset[:, 2], memory.twisting))
        out.flexibility[:, 2] = (1 - zeta) * closed + zeta * opened
        out.failed = (zeta > 0) & (self.truss == 0)
        out.at_floor |= (zeta > 0) & (self.truss < 1 / self.softest[2])


@lru_cache(maxsize=2048)
def section_law(section: ConcreteSection, settings: Settings, duration: str) -> SectionLaw:
    return SectionLaw(section, settings, duration)
