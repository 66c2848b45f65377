"""Models with tendons, shrinkage and temperature."""

import math

import numpy as np

from support.builders import CONCRETE, beam_section, one_member, random_frame


def strained_frame(seed):
    """A random frame with tendons along some lines of beams, shrinkage, and heat on its roof."""
    model, rng = random_frame(seed), np.random.default_rng([seed, 1])
    members, model["tendons"] = model["members"], {}
    for line in sorted({name.split(".", 1)[1] for name in members if name[0] == "x"}):
        if model["tendons"] and rng.random() < 0.6:
            continue
        chain, profile = (
            [name for name in members if name[0] == "x" and name.endswith(f".{line}")],
            [[0, 280]],
        )
        for name in chain:
            start, length = (
                profile[-1][0],
                math.dist(*(model["nodes"][node] for node in members[name]["nodes"])),
            )
            profile += [[start + length / 2, rng.uniform(100, 200)], [start + length, rng.uniform(280, 400)]]
        force = rng.uniform(200, 700)
        tendon = {"members": chain, "force": force, "area": force / 1.1, "profile": profile}
        model["tendons"][f"t{line}"] = tendon | {"bonded": bool(rng.random() < 0.7)}
    roof = max(name[-1] for name in members)
    heat = {"top_minus_bottom": rng.uniform(-15, 25), "uniform": rng.uniform(-25, 25)}
    model["loads"] += [
        {"case": "S", "shrinkage": rng.uniform(2e-4, 7e-4)},
        {
            "case": "T",
            "members": [name for name in members if name[0] != "c" and name[-1] == roof],
            "temperature": heat,
        },
    ]
    return model


def girder(loads=(), height=150, end=("uy", "uz"), length=6, section=None, **tendon):
    """A simple span of 300 by 600 mm with a straight tendon of 900 kN."""
    model = one_member(["ux", "uy", "uz", "rx"], list(end), list(loads), section or beam_section(), length)
    keys = {
        "members": list(model["members"]),
        "force": 900,
        "area": 800,
        "profile": [[0, height], [length, height]],
    }
    return model | {"materials": CONCRETE, "tendons": {"cable": keys | tendon}}


def end_moments(moment):
    """That sag a simple span evenly."""
    return [{"nodes": ["A"], "moment": [0, moment, 0]}, {"nodes": ["B"], "moment": [0, -moment, 0]}]
