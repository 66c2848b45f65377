"""One concrete section's law: forces in; cracks and EA, EIy, EIz and GJ out, for all its stations."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from frameplug.codes import en1992
from frameplug.mechanics.section import spiral
from frameplug.mechanics.section.bending import Bending, StateTwo, Stresses, by_face
from frameplug.mechanics.section.cyclic import shear_stiffness
from frameplug.mechanics.section.dowels import dowels, interlock_stiffness
from frameplug.mechanics.section.face import MAX_OVER_MEAN, Face, face_weights
from frameplug.mechanics.section.gross import gross_stiffness
from frameplug.mechanics.section.polygon import Moments
from frameplug.mechanics.section.response import (
    Demand,
    Memory,
    Pattern,
    Response,
    Softening,
    crack_density,
    cyclic_share,
    over_stretch,
)
from frameplug.mechanics.section.webs import Shear
from frameplug.mechanics.torsion import cracked_twist
from frameplug.mechanics.torsion.crack import Cracks, Twist
from frameplug.model.arrays import Array, share
from frameplug.model.named import Flexibility, Forces, Plane, Stiffness
from frameplug.model.section import ConcreteSection, Material
from frameplug.model.settings import Settings
from frameplug.model.shape import FACES

BETA = {
    "short": en1992.BETA_SINGLE,
    **dict.fromkeys(("repeated", "sustained", "seismic"), en1992.BETA_REPEATED),
}
FLOOR = 1e-3
"""No stiffness falls below this share of the gross one, so that the frame stays solvable."""
IDLE_STRESS = 0.1
"""A smoothing. A station stressed to less than this share of fct has no clear sign by which to choose
among its old cracks, and tends to the softest state that it has had."""
TIE_POWER = 4
"""A smoothing. EA cracks as far as N, and not the moment, pulls the bars: by that share to this power.
So it is whole in a beam or a column, and follows EN 1992-1-1 (7.18) once the crack is right through."""
IN_A_WALL = 0.25
"""A smoothing. Under cycles, a member that lies in a wall cracks at this pace. The wall dictates its
strain, so at the full pace it would hover at its cracking force and the loop would not settle."""
MOST_EVEN = 0.9
"""The least strain over the greatest. Past it, hc,eff has long been that of a tie."""


def cracked_share_for(duration: str) -> Callable[[Array], Array]:
    """ζ as a function of `over_cracking`."""
    return cyclic_share if duration == "seismic" else en1992.cracked_share


def crept(material: Material) -> Material:
    return replace(material, Ec=en1992.effective_modulus(material.Ec, material.creep))


class SectionLaw:
    def __init__(
        self, section: ConcreteSection, settings: Settings, duration: str, in_wall: bool = False
    ) -> None:
        self.pace = IN_A_WALL if in_wall else 1.0
        self.settings, self.duration, self.beta = settings, duration, BETA[duration]

        self.method = section.method or settings.method
        self.given, self.material = section, section.material
        """As the user gave them. `section` is the same after any creep."""
        self.gross = gross_stiffness(section)
        if duration == "sustained":
            section = replace(section, material=crept(section.material))
        self.section = section
        self.bending = Bending(section)
        self.faces = [Face(section, face) for face in range(len(FACES))]
        self.dowels = dowels(settings.dowel_law, section.bar_diameters, section.material)
        self.cracking_torque = spiral.cracking_torque(section)
        self.truss, self.shear = spiral.Truss(section), Shear(section)
        self.kt = en1992.KT_SHORT if duration == "short" else en1992.KT_LONG
        pure_bending = self.bending.state_two(Forces.of(moments=by_face(np.eye(2)).T)).compressed_area
        self.usual_depths = [
            face.depth_with_area(area).item() for face, area in zip(self.faces, pure_bending, strict=True)
        ]
        """x of each face with no axial force."""
        self.uncracked = Stiffness.of(
            EA=self.bending.gross.A * section.material.Ec,
            bending=self.bending.transformed.own_inertia,
            GJ=self.faces[0].GJ,
            shear=shear_stiffness(self.given) if duration == "seismic" else np.inf,
        ).inverse()
        self.softest = (self.gross * FLOOR).inverse()

    def take(self, at: Array) -> "SectionLaw":
        """At some of its stations. Only tendons make one differ from another."""
        return self

    def whole(self, count: int) -> Flexibility:
        """Of so many uncracked stations."""
        return self.uncracked * np.ones(count)

    def long_term(self) -> "SectionLaw":
        return section_law(self.given, self.settings, "sustained")

    def torque_to_crack(self, forces: Forces) -> Array | float:
        return self.cracking_torque

    def respond(
        self, forces: Forces, memory: Memory, start: Plane | None = None, stretch: Sequence[Forces] = ()
    ) -> Response:
        """`start` may hold earlier State II strains, to begin from. `stretch` has the forces at the two
        Gauss points of each station's stretch, if they are not the station's own."""
        response, earlier = self._in_state_one(forces, stretch), memory.bending
        if self.duration == "seismic":
            # The cycle reverses, so the opposite moment has been there too.
            mirrored = [self.over_cracking(one.changed(moments=-one.moments)) for one in stretch or [forces]]
            earlier = np.maximum(earlier, over_stretch(mirrored[0], mirrored[-1]))
        at = np.nonzero(response.bending.cracked | (earlier > 1).any(axis=0))[0]
        if len(at) == len(forces):
            state = self.bending.state_two(forces, start)
            response = self._with_flexural_cracks(response, state, forces, replace(memory, bending=earlier))
        elif len(at):
            some = self.take(at)
            state = some.bending.state_two(forces.take(at), start and start.take(at))
            worst = replace(memory, bending=earlier).take(at)
            response = response.overlaid(
                [(at, some._with_flexural_cracks(response.take(at), state, forces.take(at), worst))]
            )
        return self._with_spiral_cracks(response, forces, stretch, memory)

    def over_cracking(self, forces: Forces) -> Array:
        return self.bending.over_cracking(forces) / math.sqrt(self.beta)

    def _in_state_one(self, forces: Forces, stretch: Sequence[Forces]) -> Response:
        own = self.over_cracking(forces)
        over_cracking = over_stretch(*map(self.over_cracking, stretch)) if stretch else own
        whole = Response.uncracked(self.whole(len(forces)))
        return replace(
            whole,
            bending=replace(whole.bending, over_cracking=over_cracking, at_station=own),
            demand=Demand.of(self.bending.stresses(self.bending.state_one(forces))),
        )

    def _with_flexural_cracks(
        self, whole: Response, state: StateTwo, forces: Forces, memory: Memory
    ) -> Response:
        weights = face_weights(self.section.shape, state.planes)
        bending = replace(whole.bending, earlier=(weights * memory.bending).sum(axis=0))
        stresses = self.bending.stresses(state.planes).where(bending.cracked, whole.demand.stresses)
        stress_over_fct = np.maximum(
            bending.over_cracking, whole.demand.stresses.concrete / self.material.fct
        )
        idle = (1 - stress_over_fct / IDLE_STRESS).clip(0)
        bending, at_floor = self._softened(bending, state, idle, memory.bending_softening)
        density = crack_density(1 + self.pace * (bending.worst - 1))
        cracks, demand = self._pattern(state, weights, bending.cracked, stresses, forces.T)
        torsion = density * cracks.torsion + (1 - density) * self.uncracked.torsion
        axial = self._stretched(bending, state, forces.N, idle)
        return Response(
            axial,
            bending,
            Softening.none(torsion),
            cracks,
            replace(demand, at_floor=demand.at_floor | at_floor),
        )

    def cracked_share(self, over_cracking: Array) -> Array:
        return cracked_share_for(self.duration)(1 + self.pace * (over_cracking - 1))

    def _stretched(self, bending: Softening, state: StateTwo, axial: Array, idle: Array) -> Softening:
        whole = np.full(len(axial), self.uncracked.axial.item())
        as_a_tie = (1 - idle) * share(
            axial.clip(0), np.maximum(self.bending.bar_tension(state.planes), axial)
        ) ** TIE_POWER
        state_two = whole + as_a_tie * ((1 / state.axial_stiffness).clip(whole, self.softest.axial) - whole)
        flexibility = en1992.between_states(self.cracked_share(bending.worst), whole, state_two)
        return replace(bending, flexibility=flexibility, state_one=whole, state_two=state_two)

    def _softened(
        self, whole: Softening, state: StateTwo, idle: Array, softest_so_far: Array
    ) -> tuple[Softening, Array]:
        """Bending with tension stiffening, and where it is held at the floor."""
        zeta = self.cracked_share(whole.worst)
        about_y, about_z = state.flexibility
        for face, pulled in zip(
            self.faces, (state.planes.curvature_y > 0, state.planes.curvature_y <= 0), strict=False
        ):
            if face.section.crack_heights and not face.steel_area:
                about_y = np.where(pulled, 1 / self.surveyed_EI(face), about_y)
        state_two = np.array([about_y, about_z])
        at_floor = (state_two > self.softest.bending).any(axis=0) & (zeta > 0)
        state_two = state_two.clip(whole.state_one, self.softest.bending)
        flexibility = (1 - idle) * en1992.between_states(zeta, whole.state_one, state_two)
        flexibility += idle * softest_so_far * whole.state_one
        return replace(whole, flexibility=flexibility, state_two=state_two), at_floor

    def surveyed_EI(self, face: Face) -> float:
        """Of the uncracked depth and the bars, for a surveyed crack in a face with no bars."""
        concrete = face.ligament(np.array([face.shape.depth - np.mean(face.section.crack_heights)]))
        bars = Moments.of_points(face.section.bar_positions, face.section.bar_areas).summed()
        working = concrete * face.material.Ec + bars * face.material.Es
        return max(working.own_inertia[0].item() if working.A > 0 else 0.0, FLOOR * self.gross.EIy.item())

    def _pattern(
        self, state: StateTwo, weights: Array, formed: Array, stresses: Stresses, torque: Array
    ) -> tuple[Pattern, Demand]:
        """The leading face's cracks, and the torsional flexibility that all the faces' cracks give."""
        strains = self.bending.outline @ state.planes.array
        evenness = share(strains.min(axis=0).clip(0), strains.max(axis=0))
        opens = formed & (strains.max(axis=0) > 0)
        # Ties are broken alike whichever way round-off falls.
        leading = (weights - 1e-6 * np.arange(len(FACES))[:, None]).argmax(axis=0)
        height, spacing, width, dowel_force = np.zeros((4, len(torque)))
        logarithm = np.where(opens, 0.0, np.log(self.uncracked.torsion))
        for number, face in enumerate(self.faces):
            here = np.nonzero(opens & (weights[number] > 0))[0]
            if not len(here):
                continue
            depth = face.depth_with_area(state.compressed_area[here])
            cracks, widths = self.take(here).cracks(
                number, depth, stresses.steel[here], torque[here], evenness[here]
            )
            twist = self.twist(cracks, self.method)
            logarithm[here] += weights[number, here] * np.log(twist.flexibility)
            leads = leading[here] == number
            height[here[leads]] = face.shape.depth - np.minimum(cracks.depth, cracks.next_depth)[leads]
            spacing[here[leads]], width[here[leads]] = cracks.spacing[leads], widths[leads]
            dowel_force[here] += weights[number, here] * twist.dowel_force
        torsion = np.exp(logarithm)
        depths, bare = np.array([(face.shape.depth, not face.steel_area) for face in self.faces]).T[
            :, leading
        ]
        through = height > (1 - 1e-6) * depths
        return (
            Pattern(
                leading, height, spacing, through, np.minimum(torsion, self.softest.torsion), state.planes
            ),
            Demand(
                stresses,
                width,
                dowel_force,
                np.zeros_like(width),
                torsion > self.softest.torsion,
                opens & (bare > 0),
                np.zeros_like(opens),
            ),
        )

    def cracks(
        self, number: int, depth: Array, steel_stress: Array, torque: Array, evenness: Array | float = 0.0
    ) -> tuple[Cracks, Array]:
        """The crack pattern in a face, and the crack width.

        `evenness` is the least over the greatest strain where the whole section is pulled.
        """
        face = self.faces[number]
        h, surveyed = face.shape.depth, face.section.crack_heights
        next_depth = depth
        if surveyed:
            depth, next_depth = np.full_like(depth, h - max(surveyed)), np.full_like(depth, h - min(surveyed))
        spacing = face.spacing((h - depth) / (1 - np.minimum(evenness, MOST_EVEN)), evenness)
        width = spacing.largest * en1992.mean_strain_gap(
            steel_stress, spacing.steel_ratio, self.material, self.kt
        )
        interlock = (
            interlock_stiffness(width, self.material) if self.settings.interlock else np.zeros_like(width)
        )
        mean = spacing.largest / MAX_OVER_MEAN
        return Cracks(
            face,
            self.dowels,
            depth,
            next_depth,
            mean,
            torque,
            interlock,
            self.settings.slice_ratio,
            self.usual_depths[number],
        ), width

    def twist(self, cracks: Cracks, method: str) -> Twist:
        if self.settings.gj_factor is not None:
            return Twist(
                np.full_like(cracks.depth, self.uncracked.torsion.item()), np.zeros_like(cracks.depth), {}
            )
        first = cracked_twist(method, cracks)
        if cracks.next_depth is cracks.depth:
            return first
        second = cracked_twist(method, replace(cracks, depth=cracks.next_depth, next_depth=cracks.depth))
        force = np.maximum(first.dowel_force, second.dowel_force)
        return Twist((first.flexibility + second.flexibility) / 2, force, first.steps)

    def _with_spiral_cracks(
        self, response: Response, forces: Forces, stretch: Sequence[Forces], memory: Memory
    ) -> Response:
        own, *within = (
            np.abs(one.T) / (math.sqrt(self.beta) * self.torque_to_crack(one)) for one in (forces, *stretch)
        )
        over_cracking = over_stretch(*within) if within else own
        zeta, least = (
            en1992.cracked_share(np.maximum(over_cracking, memory.torsion)),
            FLOOR * self.gross.GJ.item(),
        )
        demand = response.demand
        if len(at := np.nonzero((zeta > 0) | (own > 1))[0]):
            demand = demand.overlaid([(at, self.take(at)._in_truss(demand.take(at), forces.take(at)))])
        if self.settings.gj_factor is not None:
            fixed = np.full(len(forces), 1 / (self.settings.gj_factor * self.gross.GJ.item()))
            return replace(
                response,
                torsion=replace(Softening.none(fixed), over_cracking=over_cracking, at_station=own),
                demand=demand,
            )
        state_one = np.maximum(response.torsion.state_one, memory.torsion_softening * self.uncracked.torsion)
        state_two = np.maximum(state_one, 1 / max(self.truss.GJ, least))
        flexibility = en1992.between_states(zeta, state_one, state_two)
        return replace(
            response,
            torsion=Softening(flexibility, state_one, state_two, over_cracking, memory.torsion, own),
            demand=replace(demand, at_floor=demand.at_floor | (zeta > 0) & (least > self.truss.GJ)),
        )

    def _in_truss(self, flexural: Demand, forces: Forces) -> Demand:
        """The bars carry the truss's tension beside N and M, and flexural cracks widen with their stress."""
        if not self.truss.loops:
            return replace(flexural, failed=np.ones(len(forces), bool))
        pulled = self.bending.state_two(forces.changed(N=forces.N + self.truss.tension(forces.T))).planes
        steel = np.maximum(flexural.stresses.steel, self.bending.stresses(pulled).steel)
        stirrups = self.truss.stirrup_stress(forces.T, self.shear.excess_flow(forces))
        width = np.maximum(
            flexural.width * share(steel, flexural.stresses.steel),
            self.truss.crack_width(forces.T, stirrups, self.material, self.kt),
        )
        return replace(
            flexural, stresses=replace(flexural.stresses, steel=steel), width=width, stirrup_stress=stirrups
        )


@lru_cache(maxsize=2048)
def section_law(
    section: ConcreteSection, settings: Settings, duration: str, in_wall: bool = False
) -> SectionLaw:
    return SectionLaw(section, settings, duration, in_wall)
