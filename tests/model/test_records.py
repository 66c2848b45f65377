"""Records against the standard library's frozen dataclasses, whose place they take."""

import pickle
from dataclasses import KW_ONLY, FrozenInstanceError, dataclass, field, replace

import pytest

from frameplug.model.arrays import record, value_record
from frameplug.model.section import Bar


def classes(decorator):
    @decorator
    class Mesh:
        diameter: float
        spacing: float = 0.2
        notes: list = field(default_factory=list, compare=False)

    @decorator
    class Layer(Mesh):
        _: KW_ONLY
        cover: float

    return Mesh, Layer


def outcome(action, *arguments):
    try:
        return action(*arguments)
    except (TypeError, FrozenInstanceError) as error:
        return type(error)


ACTIONS = [
    lambda Mesh, Layer: list(vars(Mesh(spacing=1, notes=[3], diameter=2)).items()),
    lambda Mesh, Layer: list(vars(Layer(1, cover=2)).items()),
    lambda Mesh, Layer: vars(replace(Layer(1, 2, cover=3), spacing=4)),
    lambda Mesh, Layer: Mesh(1).notes is Mesh(1).notes,
    lambda Mesh, Layer: Mesh(),
    lambda Mesh, Layer: Layer(1),
    lambda Mesh, Layer: Layer(1, 2, [], 3),
    lambda Mesh, Layer: Mesh(1, diameter=2),
    lambda Mesh, Layer: Mesh(1, cover=2),
    lambda Mesh, Layer: setattr(Mesh(1), "spacing", 2),
    lambda Mesh, Layer: delattr(Mesh(1), "spacing"),
    lambda Mesh, Layer: [Mesh(1) == other for other in (Mesh(1, notes=[5]), Mesh(2), Layer(1, cover=0), 1)],
    lambda Mesh, Layer: len(
        {Mesh(1), Mesh(1.0, 0.2, [5]), Mesh(1, 0.3), Layer(1, cover=0), Layer(1, cover=1)}
    ),
]


@pytest.mark.parametrize(("ours", "compared"), [(record, False), (value_record, True)])
def test_a_record_does_what_a_frozen_dataclass_does(ours, compared):
    found, expected = classes(ours), classes(dataclass(frozen=True, eq=compared))
    assert [outcome(one, *found) for one in ACTIONS] == [outcome(one, *expected) for one in ACTIONS]


def test_a_record_reaches_a_sweeps_workers_whole():
    bar = Bar(0.1, -0.2, 0.02)
    assert pickle.loads(pickle.dumps(bar)) == bar != Bar(0.1, 0.2, 0.02)
