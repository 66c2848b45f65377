"""The same structure, described another way, gives the same answer in every number."""

from functools import cache, partial

import pytest
from support.builders import random_building, random_deck, random_frame
from support.invariance import (
    differences,
    in_other_units,
    leaves,
    numbers,
    renumbered,
    reversed_members,
    split_members,
    turned_in_plan,
    unsigned_modes,
    whatever_the_stations,
)
from support.strained import strained_frame

import frameplug

MODELS = {"frame": random_frame, "deck": random_deck, "building": random_building, "strained": strained_frame}
SAME = {
    "in other units": in_other_units,
    "renumbered": renumbered,
    "reversed": reversed_members,
    "turned by 90°": partial(turned_in_plan, degrees=90),
}


def model_of(kind, seed):
    model = MODELS[kind](seed)
    model["analysis"]["tolerance"] = 2e-5
    return model


@cache
def own_result(kind, seed):
    return frameplug.run(model_of(kind, seed))


def both_results(kind, seed, describe):
    other, back = describe(model_of(kind, seed))
    first, second = own_result(kind, seed), frameplug.run(other)
    assert first.converged and second.converged
    return unsigned_modes(leaves(first)), unsigned_modes(back(leaves(second)))


def cases(*ways):
    return [
        (kind, seed, way)
        for kind, seed in [
            ("frame", 3),
            ("frame", 4),
            ("frame", 5),
            ("deck", 0),
            ("building", 0),
            ("strained", 11),
        ]
        for way in ways
    ]


@pytest.mark.parametrize(("kind", "seed", "way"), cases(*SAME))
def test_every_number_is_the_same(kind, seed, way):
    assert differences(*both_results(kind, seed, SAME[way]), 5e-4)[:3] == []


@pytest.mark.parametrize(("kind", "seed", "way"), cases("turned by 30°"))
def test_turned_by_any_angle(kind, seed, way):
    first, second = both_results(kind, seed, partial(turned_in_plan, degrees=30))
    vectors = {"ux", "uy", "nodes", "top_displacement", "total_reaction", "mode_shapes", "x", "y"}
    for path in list(first):
        if path[0] == "cases" and first[(*path[:2], "kind")] != "static" and vectors & set(path):
            del first[path], second[path]
    assert differences(first, second, 5e-4)[:3] == []


@pytest.mark.parametrize(("kind", "seed", "way"), cases("split"))
def test_members_split_at_a_new_node(kind, seed, way):
    """The stations move, so this is to their accuracy."""
    first, second = map(whatever_the_stations, both_results(kind, seed, split_members))
    assert differences(first, second, 0.05)[:3] == []


def test_the_comparison_sees_one_wrong_number():
    first = leaves(own_result("frame", 3))
    for path in [path for path in first if path[-1] in ("T", "crack_width", "GJ_ratio")][::40]:
        assert len(differences(first, first | {path: numbers(first[path]) + 1}, 5e-4)) == 1
