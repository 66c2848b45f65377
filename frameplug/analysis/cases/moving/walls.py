"""The traffic under which the walls below a deck crack."""

import numpy as np

from frameplug.analysis.cases.moving.extremes import Envelopes
from frameplug.analysis.cases.moving.influence import Influence, UnitLoads
from frameplug.analysis.cases.moving.road import Road
from frameplug.mechanics.linear import groups
from frameplug.model.arrays import Array


class WallTraffic:
    """A wall's law takes one state of stress. So each set of joined walls takes, of the arrangements that
    give its base forces their extremes, the one that strains it most while it is elastic."""

    def __init__(self, road: Road, units: UnitLoads, influence: Influence, standing: Array) -> None:
        """`standing` are the elastic displacements under the standing loads."""
        frame, self.chosen = units.frame, list[tuple[Array, Array]]()
        """Each set's nodes, and so much of each unit load."""
        if not frame.panels:
            return
        self.moves = units.displacements(np.arange(len(frame.nodes.names)))
        candidates = Envelopes(road, units.wall_bases(), influence, np.float64).worst_loadings(influence)
        states = np.array([standing.ravel() + influence.under(self.moves, one).ravel() for one in candidates])
        links = np.concatenate([np.c_[panel.nodes[:-1], panel.nodes[1:]] for panel in frame.panels])
        joined = groups(len(frame.nodes.names), links)
        for label in np.unique(joined[links]) if len(candidates) else ():
            matrices = [shells.matrix() for shells in frame.shells if joined[shells.panel.nodes[0]] == label]
            work = sum((states @ matrix * states).sum(axis=1) for matrix in matrices)
            self.chosen.append((joined == label, candidates[np.argmax(work)]))

    def added_to(self, standing: Array, influence: Influence) -> Array:
        """The displacements [node, 6] that the walls' laws are given."""
        moves = standing.copy()
        for nodes, units in self.chosen:
            moves[nodes] += influence.under(self.moves, units).reshape(-1, 6)[nodes]
        return moves
