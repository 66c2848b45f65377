"""A script's shell walls: found in the live model, and thinned by strips."""

from dataclasses import replace

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.live.elements import Element
from frameplug.engine.live.parameters import Parameters
from frameplug.engine.shells import thinning
from frameplug.errors import InputError
from frameplug.mechanics.walls.mesh import edge_shares, whole_mesh
from frameplug.model.arrays import Array, record
from frameplug.model.assignment import Binding
from frameplug.model.layout import Nodes
from frameplug.model.wall import Panel, Wall
from frameplug.wording import some

MISMATCH = 0.25


@record
class LiveWall:
    panel: Panel
    tags: list[int]
    originals: Array
    """[element, (E, Ep_mod)] in the script's units."""
    stiff_drilling: bool
    """Whether any element is a ShellMITC4, whose drilling stiffness does not follow E by itself."""

    def parameters(self, ratios: Array) -> dict[tuple[int, str], float]:
        rows = zip(self.tags, self.originals.tolist(), ratios.tolist(), strict=True)
        return {
            (tag, name): value for tag, (E, plate), ratio in rows for name, value in thinning(E, ratio, plate)
        }

    def top_displacement(self, displacements: Array) -> Array:
        mesh = self.panel.mesh
        return edge_shares(mesh, mesh.points[:, 1].max()) @ displacements[self.panel.nodes, :3]


def find_wall(wall: Wall, place: str, elements: list[Element], nodes: Nodes, binding: Binding) -> LiveWall:
    parameters = Parameters()
    with opensees.quiet():
        odd = [
            e
            for e in elements
            if len(e.nodes) != 4 or not all(parameters.takes(e.tag, name) for name in ("E", "Ep_mod"))
        ]
        if odd:
            raise InputError(
                f"{place}: element {some(f'{e.tag} ({e.type_name})' for e in odd)} cannot be updated. A "
                "wall needs "
                "four-node shells on an ElasticMembranePlateSection."
            )
        E, plate, thickness = np.array(
            [[parameters.read(e.tag, name) for name in ("E", "Ep_mod", "h")] for e in elements]
        ).T
    stiffness, gross = E * thickness * binding.force / binding.length, wall.material.Ec * wall.thickness
    if (worst := np.abs(stiffness / gross - 1)).max() > MISMATCH:
        unit = binding.force / binding.length
        raise InputError(
            f"{place}: E·t is {stiffness[worst.argmax()] / unit:.4g} in element "
            f"{elements[worst.argmax()].tag} and "
            f"{gross / unit:.4g} in the wall. Give the shells their gross stiffness, and check the units."
        )

    numbers, cells = np.unique(
        [[nodes.numbers[str(node)] for node in e.nodes] for e in elements], return_inverse=True
    )
    places, cells, up = nodes.coordinates[numbers], cells.reshape(-1, 4), np.eye(3)[binding.up]
    plan = np.delete(np.eye(3), binding.up, axis=0)
    if wall.length:
        start, end = np.array([wall.start, wall.end]) @ plan
    else:
        flat = places @ plan.T @ plan
        order = np.argsort(flat[:, np.ptp(flat, axis=0).argmax()])
        start, end = flat[order[0]], flat[order[-1]]
    length = float(np.linalg.norm(end - start))
    along = (end - start) / (length or 1.0)
    axes = np.array([along, up, np.cross(along, up)])
    points = (places - start) @ axes.T
    if not length or np.abs(points[:, 2]).max() > 0.01:
        raise InputError(
            f"{place}: these elements are not one flat, upright wall. Give each leaf its own table, and "
            "check `start`, `end` and `up`."
        )
    mesh = whole_mesh(points[:, :2], cells, np.zeros(len(points), bool))
    mesh = whole_mesh(mesh.points, np.where(mesh.areas[:, None] > 0, cells, cells[:, ::-1]), mesh.grounded)
    levels = wall.levels or (points[:, 1].min(), points[:, 1].max())
    wall = replace(
        wall, start=(0.0, 0.0), end=(length, 0.0), levels=levels, mesh=float(np.median(mesh.sizes))
    )
    mitc = any(element.type_name == "ShellMITC4" for element in elements)
    return LiveWall(Panel(wall, mesh, numbers, axes, start), [e.tag for e in elements], np.c_[E, plate], mitc)
