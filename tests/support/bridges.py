"""Beams and decks under traffic, and envelopes from PyCBA to compare them with."""

from functools import cache
from itertools import accumulate

import numpy as np

from support.builders import elastic_section
from support.references import only_case

KIP, FOOT = 4.4482216152605, 0.3048
"""In kN and m."""


def continuous_beam(spans, vehicles=None, **moving):
    """One member a span, named from 0, with no weight."""
    xs = list(accumulate(spans, initial=0))
    return {
        "sections": {"s": elastic_section()},
        "nodes": {f"N{i}": [x, 0, 0] for i, x in enumerate(xs)},
        "supports": {f"N{i}": ["uy", "uz", "rx"] + ["ux"] * (i == 0) for i in range(len(xs))},
        "members": {str(i): {"nodes": [f"N{i}", f"N{i + 1}"], "section": "s"} for i in range(len(spans))},
        "vehicles": vehicles or {},
        "moving": {"m": {"path": [[0, 0], [xs[-1], 0]], **moving}},
    }


def elastic_deck(moving, vehicles=None, **keys):
    usual = {
        "spans": [16],
        "girders": 4,
        "spacing": 2.5,
        "divisions": 4,
        "section": "girder",
        "slab": "cross",
    }
    return {
        "analysis": {"stations": 5},
        "sections": {"girder": elastic_section(Iy=6e10, J=8e9), "cross": elastic_section(Iy=2e9, J=2e9)},
        "deck": usual | keys,
        "vehicles": vehicles or {},
        "moving": {"m": moving},
    }


def elastic(model):
    return only_case(model)["elastic"]


def column(state, key, table="envelope"):
    """Of all the members, end to end."""
    return np.concatenate([member[key] for member in state[table].values()]).astype(float)


@cache
def _support_moments(spans, step):
    """[place, support] under a unit load, by PyCBA."""
    import pycba

    places, edges = np.arange(step / 2, sum(spans), step), np.r_[0, np.cumsum(spans)]
    beam, reactions = pycba.BeamAnalysis(list(spans), 1.0, [-1, 0] * len(edges)), []
    for place in places:
        span = np.searchsorted(edges, place) - 1
        beam.set_loads([[span + 1, 2, 1.0, place - edges[span], 0]])
        beam.analyze(npts=4)
        reactions.append(np.array(beam.beam_results.R))
    return places, np.array(reactions)


def influence_lines(spans, x, side, fine):
    """{name: [place]} of M and V at `x`, a hair to one `side`, for a unit load at each of the `fine` places;
    and of the reactions. The reactions are PyCBA's, and the rest is statics."""
    from scipy.interpolate import CubicSpline

    edges, (places, known) = np.r_[0, np.cumsum(spans)], _support_moments(tuple(spans), min(spans) / 12)
    reactions = np.zeros((len(fine), len(edges)))
    for low, high in zip(edges[:-1], edges[1:], strict=True):  # within a span each is a cubic
        own, within = (low < places) & (places < high), (low <= fine) & (fine <= high)
        reactions[within] = CubicSpline(places[own], known[own])(fine[within])
    cut = x + 1e-9 * side
    left = (fine < cut) & (fine >= 0)
    return {
        "My": reactions @ (cut - edges).clip(0) - (cut - fine) * left,
        "Vz": reactions @ (edges < cut) - left,
        "reactions": reactions.T,
    }


def greatest(line, step, axles, behind):
    """Of a vehicle facing either way on a line that is given at every `step`, with room at its ends."""
    return max(
        sum(axle * np.roll(line, way * round(x / step)) for axle, x in zip(axles, behind, strict=True)).max()
        for way in (1, -1)
    )


def hl93(line, step, over_a_pier):
    """One lane, by trying every rear spacing and every headway, from the words of AASHTO 3.6.1.3.1."""
    line = line.clip(0)
    lane, truck = 0.64 * KIP / FOOT * line.sum() * step, np.array([8, 32, 32]) * KIP
    vehicles = [greatest(line, step, truck, np.array([0, 14, 14 + rear]) * FOOT) for rear in range(14, 31)]
    usual = 1.33 * max(*vehicles, greatest(line, step, [25 * KIP] * 2, [0, 4 * FOOT])) + lane
    pairs = [0.0]
    for way in (1, -1) if over_a_pier else ():
        one = sum(
            p * np.roll(line, way * round(x * FOOT / step)) for p, x in zip(truck, (0, 14, 28), strict=True)
        )
        apart = round(78 * FOOT / step)
        pairs.append((one[apart:] + np.maximum.accumulate(one)[:-apart]).max())
    return 1.2 * max(usual, 0.9 * (1.33 * max(pairs) + lane) * over_a_pier)


STEP = FOOT / 60
"""Of the reference's influence lines."""
CODES = {
    "LM1": lambda line, _: greatest(line, STEP, [300, 300], [0, 1.2]) + 27 * line.clip(0).sum() * STEP,
    "HL-93": lambda line, pier: hl93(line, STEP, pier),
}
"""The worst that one lane does on a line."""


def reference(spans, state, worst):
    """{key: [station]} by `worst(line, is it hogging near a pier)`, and the reactions' (greatest, least)."""
    fine = np.arange(-20, sum(spans) + 20, STEP) + 1e-6
    found = {key: [] for key in ("My_max", "My_min", "Vz_max", "Vz_min")}
    for span, member in enumerate(state["envelope"].values()):
        for x in member["x"]:
            lines = influence_lines(spans, sum(spans[:span]) + x, 1 if x < spans[span] / 2 else -1, fine)
            for key, values in found.items():
                sense = 1 if key.endswith("max") else -1
                hogs = key == "My_min" and lines["My"].sum() * STEP < -1e-3
                values.append(sense * worst(sense * lines[key[:2]], hogs))
    piers = [0 < support < len(spans) for support in range(len(spans) + 1)]
    most = [worst(line, pier) for line, pier in zip(lines["reactions"], piers, strict=True)]
    return found, most, [-worst(-line, False) for line in lines["reactions"]]
