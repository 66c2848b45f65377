"""What OpenSees holds between solves."""

import numpy as np
from pytest import approx
from support.builders import one_member

from frameplug.analysis.layout.whole import lay_out
from frameplug.engine.domain import Domain
from frameplug.inputs.model import check_model
from frameplug.inputs.source import source_from


def test_a_stiffness_that_changed_while_it_carried_nothing_counts_once_it_is_loaded():
    """A cantilever's tip turns by T·L/GJ."""
    model = one_member("fixed", None, [{"nodes": "B", "force": [1, 0, 0]}])
    layout = lay_out(check_model(source_from(model)).structure)
    domain, bending = Domain(layout.nodes, layout.beams.members, True), np.array([2.0, 1, 2])[:, None, None]
    for flexibility, direction in ((1.0, 0), (3.0, 0), (3.0, 3)):
        domain.set_members(np.ones(1), np.array([flexibility]), bending * np.ones((3, 2, 1)))
        domain.solve(np.outer([0, 5], np.eye(6)[direction]))
    turned = domain.displacements()[1]
    domain.ops.wipe()
    assert turned == approx([0, 0, 0, 15, 0, 0])
