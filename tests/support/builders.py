"""Models for the tests and the benchmarks, as the keys of a model file."""

import itertools

import numpy as np

CONCRETE = {"c30": {"fck": 30, "Ec": 33000, "fct": 2.9}}


def beam_section(width=300, depth=600, top=(2, 16), bottom=(4, 25), **more):
    return {
        "shape": "rectangle",
        "width": width,
        "depth": depth,
        "material": "c30",
        "bars": [
            {"count": top[0], "diameter": top[1], "from_top": 50, "from_side": 50},
            {"count": bottom[0], "diameter": bottom[1], "from_bottom": 50, "from_side": 50},
        ],
        "stirrups": {"diameter": 10, "spacing": 150},
        **more,
    }


def elastic_section(**more):
    """EIy = 162,000, EIz = 40,500 and GJ = 50,000 kN·m²."""
    return {"shape": "elastic", "E": 30000, "G": 12500, "A": 18e4, "Iy": 54e8, "Iz": 13.5e8, "J": 4e9, **more}


def one_member(start, end, loads, section=None, length=6, **member):
    """Member m from A to B along X, with these supports at its ends."""
    return {
        "materials": CONCRETE,
        "sections": {"s": section or beam_section()},
        "nodes": {"A": [0, 0, 0], "B": [length, 0, 0]},
        "supports": {name: held for name, held in (("A", start), ("B", end)) if held},
        "members": {"m": {"nodes": ["A", "B"], "section": "s", **member}},
        "loads": loads,
    }


def beam_grid(across, along, load, seed=None, **analysis):
    """2.5 m bays with a fixed support at every third node. With a seed, each beam's load varies."""
    nodes = {f"{i}.{j}": [2.5 * i, 2.5 * j, 0] for i in range(across) for j in range(along)}
    members = {}
    for i, j in itertools.product(range(across), range(along)):
        for name, other, section in (
            (f"x{i}.{j}", f"{i + 1}.{j}", "light"),
            (f"y{i}.{j}", f"{i}.{j + 1}", "heavy"),
        ):
            if other in nodes:
                members[name] = {"nodes": [f"{i}.{j}", other], "section": section}
    loads = [{"members": list(members), "uniform": [0, 0, -load]}]
    if seed is not None:
        rng = np.random.default_rng(seed)
        loads = [{"members": [name], "uniform": [0, 0, -rng.uniform(15, load)]} for name in members]
    return {
        "analysis": analysis,
        "materials": CONCRETE,
        "sections": {
            "light": beam_section(300, 500, (3, 16), (3, 20)),
            "heavy": beam_section(300, 600, (3, 20), (4, 20)),
        },
        "nodes": nodes,
        "supports": {f"{i}.{j}": "fixed" for i in range(0, across, 3) for j in range(0, along, 3)},
        "members": members,
        "loads": loads,
    }


def random_frame(seed):
    """A stable frame of 1 to 3 bays and storeys: leaning columns, hinges, offsets and mixed loads."""
    rng = np.random.default_rng(seed)
    nx, ny, nz = (int(n) for n in rng.integers((2, 2, 2), (5, 4, 5)))
    xs, ys, zs = (
        np.cumsum(rng.uniform(*spread, n)) for spread, n in (((3.5, 8), nx), ((3.5, 7), ny), ((2.8, 4), nz))
    )
    places = itertools.product(range(nx), range(ny), range(nz))
    nodes = {
        f"{i}.{j}.{k}": [xs[i] + rng.uniform(-0.4, 0.4), ys[j] + rng.uniform(-0.4, 0.4), zs[k]]
        for i, j, k in places
    }
    members, loads = {}, [{"self_weight": True}]
    for i, j, k in itertools.product(range(nx), range(ny), range(1, nz)):
        here = f"{i}.{j}.{k}"
        if (i + j) % 2 == 0 or k == 1 or rng.random() < 0.7:
            members[f"c{here}"] = {
                "nodes": [f"{i}.{j}.{k - 1}", here],
                "section": "column",
                "roll": rng.uniform(0, 90),
            }
        loads.append({"nodes": [here], "force": [*rng.uniform(-15, 30, 2), -rng.uniform(0, 150)]})
        for name, other in ((f"x{here}", f"{i + 1}.{j}.{k}"), (f"y{here}", f"{i}.{j + 1}.{k}")):
            if other not in nodes:
                continue
            members[name] = {"nodes": [here, other], "section": str(rng.choice(["light", "heavy"]))}
            if rng.random() < 0.1:
                members[name]["releases"] = {"end": ["My"]}
            if rng.random() < 0.2:
                members[name]["offsets"] = [0.2, 0.2]
            loads.append(
                {"members": [name], "uniform": [0, 0, -rng.uniform(5, 45)], "torque": rng.uniform(-6, 6)}
            )
            if rng.random() < 0.3:
                loads.append(
                    {"members": [name], "point": [0, 0, -rng.uniform(20, 120)], "at": rng.uniform(0.5, 2.5)}
                )
    return {
        "analysis": {
            "method": ["averaged", "dowel", "stepped"][seed % 3],
            "dowel_law": str(rng.choice(["anchor", "linear", "foundation"])),
            "duration": str(rng.choice(["short", "repeated", "sustained"])),
        },
        "materials": {"c30": {**CONCRETE["c30"], "creep": 2.0}},
        "sections": {
            "light": beam_section(300, 500, (int(rng.integers(2, 5)), 16), (3, 20)),
            "heavy": beam_section(300, 600, (3, 20), (int(rng.integers(2, 5)), 25)),
            "column": beam_section(400, 400, (3, 20), (3, 20)),
        },
        "nodes": nodes,
        "supports": {
            f"{i}.{j}.0": "fixed" if (i + j) % 2 == 0 or rng.random() < 0.6 else "pinned"
            for i in range(nx)
            for j in range(ny)
        },
        "members": members,
        "loads": loads,
    }


def wall_model(length, height, force, **keys):
    """One 200 mm wall with a fixed base, loaded along its top edge."""
    wall = {
        "start": [0, 0],
        "end": [length, 0],
        "levels": [0, height],
        "thickness": 200,
        "material": "c30",
        "mesh": 0.25,
    }
    return {"materials": CONCRETE, "walls": {"W": wall | keys}, "loads": [{"walls": ["W"], "force": force}]}


def envelope_wall(row, **keys):
    """The wall of a row of envelope_walls.csv."""
    seam = {"normal": row["seam_normal"], "shear": row["seam_shear"]}
    force = [row["shear_kN"], 0, -row["compression_kN"]]
    return wall_model(row["length_m"], row["height_m"], force, cracks="envelope", seam=seam, **keys)


SEAM = {"normal": 5, "shear": 10}
OTHER_WALLS = {
    "pierced, envelope": wall_model(
        6,
        3,
        [900, 0, -600],
        cracks="envelope",
        seam=SEAM,
        openings=[{"along": [2.25, 3.75], "z": [0.75, 2.25]}],
    ),
    "door, cracks from its corners": wall_model(
        5,
        3,
        [600, 0, -300],
        cracks=[[[2, 2.1], [1.2, 3]], [[3, 2.1], [3.9, 3]], [[0, 1.7], [1.9, 0]], [[3, 1.9], [5, 0.1]]],
        seam=SEAM,
        openings=[{"along": [2, 3], "z": [0, 2.1]}],
    ),
    "three level cracks": wall_model(
        3, 6, [250, 0, -400], cracks=[[[0, z], [3, z]] for z in (0.4, 1.3, 2.6)], seam=SEAM
    ),
    "level cracks, part way": wall_model(
        3, 6, [250, 0, 0], cracks=[[[0, z], [2, z]] for z in (0.5, 1.6)], seam=SEAM
    ),
}


def building(lines, storeys, diaphragms=False):
    """`lines` by `lines` columns on a 6 m grid, under gravity and wind. 15 and 31 give 19,995 members."""
    nodes, members, beams = {}, {}, []
    for k, i, j in itertools.product(range(storeys + 1), range(lines), range(lines)):
        nodes[here := f"{i}.{j}.{k}"] = [6 * i, 6 * j, 3.2 * k]
        if k:
            members[f"c{here}"] = {"nodes": [f"{i}.{j}.{k - 1}", here], "section": "column"}
        for name, other in ((f"x{here}", f"{i - 1}.{j}.{k}"), (f"y{here}", f"{i}.{j - 1}.{k}")):
            if k and other in nodes:
                members[name] = {"nodes": [other, here], "section": "beam"}
                beams.append(name)
    side = 450 if storeys < 12 else 900
    windward = [f"0.{j}.{k}" for j in range(lines) for k in range(1, storeys + 1)]
    return {
        "materials": CONCRETE,
        "sections": {
            "beam": beam_section(300, 600, (4, 22), (4, 20)),
            "column": beam_section(side, side, (5, 25), (5, 25)),
        },
        "nodes": nodes,
        "supports": {f"{i}.{j}.0": "fixed" for i in range(lines) for j in range(lines)},
        "members": members,
        "diaphragms": {f"floor{k}": {"level": 3.2 * k} for k in range(1, storeys + 1) if diaphragms},
        "loads": [
            {"members": beams, "uniform": [0, 0, -30]},
            {"case": "W", "nodes": windward, "force": [20, 0, 0]},
        ],
    }


def random_deck(seed):
    """Three skew girders on two spans, under their own weight and a lorry with its lane load."""
    rng = np.random.default_rng(seed)
    xs, gap, lean = np.cumsum(np.r_[0, rng.uniform(3.5, 5, 4)]), rng.uniform(2, 2.6), rng.uniform(0, 0.3)
    nodes = {f"{g}.{i}": [x + lean * g * gap, g * gap, 0] for g in range(3) for i, x in enumerate(xs)}
    girders = {f"g{g}": [f"g{g}.{i}" for i in range(4)] for g in range(3)}
    members = {
        f"g{g}.{i}": {"nodes": [f"{g}.{i}", f"{g}.{i + 1}"], "section": "girder"}
        for g in range(3)
        for i in range(4)
    }
    members |= {
        f"c{g}.{i}": {"nodes": [f"{g}.{i}", f"{g + 1}.{i}"], "section": "cross"}
        for g in range(2)
        for i in range(5)
    }
    lorry = {"axles": rng.uniform(80, 160, 2).tolist(), "spacing": [2.7], "track": 1.8, "lane_pressure": 4}
    return {
        "analysis": {"method": "stepped"},
        "materials": CONCRETE,
        "sections": {
            "girder": beam_section(350, 750, (4, 25), (4, 25)),
            "cross": beam_section(250, 550, (3, 16), (3, 20)),
        },
        "nodes": nodes,
        "supports": {f"{g}.{i}": ["uz"] if i else "pinned" for g in range(3) for i in (0, 2, 4)},
        "members": members,
        "loads": [{"self_weight": True}],
        "vehicles": {"lorry": lorry},
        "moving": {
            "traffic": {
                "vehicle": "lorry",
                "path": [[-1, 0], [xs[-1] + 3, 0]],
                "lanes": [1.6],
                "step": 1.1,
                "both_ways": False,
                "girders": girders,
            }
        },
    }


def random_building(seed):
    """Two storeys of one bay, with a wall on one side, under gravity and an earthquake."""
    rng = np.random.default_rng(seed)
    x, y, height = rng.uniform((4.5, 4, 2.9), (6.5, 5.5, 3.5)).round(1).tolist()
    corners = {"a": (0, 0), "b": (x, 0), "c": (x, y), "d": (0, y)}
    members, loads = {}, [{"self_weight": True}]
    for level, (here, there) in itertools.product((1, 2), itertools.pairwise("abcda")):
        members[f"{here}{level}"] = {"nodes": [f"{here}{level - 1}", f"{here}{level}"], "section": "column"}
        members[f"{here}{there}{level}"] = {"nodes": [f"{here}{level}", f"{there}{level}"], "section": "beam"}
        loads.append({"members": [f"{here}{there}{level}"], "uniform": [0, 0, -rng.uniform(15, 35)]})
    members["a1"]["section"] = "corner"  # so that no two places tie for a peak
    bars = {"diameter": 12, "spacing": 200}
    wall = {
        "start": [1, -1],
        "end": [3, -1],
        "levels": [0, height, 2 * height],
        "thickness": 200,
        "mesh": 0.9,
    }
    return {
        "analysis": {"method": "stepped"},
        "materials": CONCRETE,
        "sections": {
            "column": beam_section(400, 450, (3, 22), (3, 22)),
            "corner": beam_section(500, 562.5, (3, 22), (3, 22)),
            "beam": beam_section(300, 500, (4, 20), (3, 20)),
        },
        "nodes": {
            f"{name}{level}": [*place, height * level]
            for name, place in corners.items()
            for level in range(3)
        },
        "supports": {f"{name}0": "fixed" for name in corners},
        "members": members,
        "diaphragms": {f"floor{level}": {"level": height * level} for level in (1, 2)},
        "walls": {"W": wall | {"material": "c30", "horizontal": bars, "vertical": bars}},
        "loads": loads,
        "seismic": {"quake": {"mass": {"G": 1}, "spectrum": {"ag": 0.1, "ground": "B"}, "modes": 6}},
    }


def floor(**keys):
    usual = {"bays_x": [6], "bays_y": [4], "height": 3, "column": "s", "beam": "s"}
    return {"sections": {"s": elastic_section(), "t": elastic_section(Iy=1e9)}, "floor": usual | keys}


def random_core_building(seed):
    """Two to six storeys round a core of one to four walls, with doors, and often columns and beams in it."""
    rng = np.random.default_rng(seed)
    bays_x, bays_y = (rng.uniform(3.5, 6.5, rng.integers(2, 4)).round(1).tolist() for _ in "xy")
    storeys, height = int(rng.integers(2, 7)), round(rng.uniform(2.9, 3.6), 1)
    i, j = int(rng.integers(len(bays_x))), int(rng.integers(len(bays_y)))
    corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
    sides = np.roll(list(itertools.pairwise([*corners, corners[0]])), rng.integers(4), axis=0)[
        : rng.integers(1, 5)
    ]
    levels, walls, omit = [height * level for level in range(storeys + 1)], {}, set()
    no_columns, no_beams, method = (
        rng.random() < 0.3,
        rng.random() < 0.4,
        "slits" if rng.random() < 0.15 else "strips",
    )
    for number, ends in enumerate(sides.tolist()):
        start, end = ([sum(bays_x[:a]), sum(bays_y[:b])] for a, b in ends)
        wall = {
            "start": start,
            "end": end,
            "levels": levels,
            "thickness": int(rng.choice([200, 250, 300])),
            "material": "c30",
        }
        wall |= {
            key: {"diameter": int(rng.choice([10, 12, 16])), "spacing": 200}
            for key in ("horizontal", "vertical")
        }
        wall |= {"mesh": float(rng.choice([0.8, 1.0, 1.3])), "method": method}
        if rng.random() < 0.6:
            wall["boundary"] = {"count": 6, "diameter": 20, "length": 500}
        if rng.random() < 0.5:
            left, sill = (
                round(rng.uniform(0.8, np.ptp([start, end], axis=0).max() - 2), 1),
                rng.choice([0, 0, 0.9]),
            )
            wall["openings"] = [
                {"along": [left, left + 1.2], "z": [z + sill, z + 2.1]}
                for z in levels[: rng.choice([1, -1, -1])]
            ]
        walls[f"W{number}"], places = wall, sorted(f"{'ABCD'[a]}{b + 1}" for a, b in ends)
        for storey in range(1, storeys + 1):
            omit |= {f"column-{place}-{storey}" for place in places if no_columns}
            omit |= {f"{places[0]}-{places[1]}-{storey}"} if no_beams else set()
    spectrum = {
        "ag": rng.uniform(0.05, 0.35),
        "ground": str(rng.choice(list("ABC"))),
        "q": rng.uniform(1.5, 4),
    }
    return {
        "analysis": {"method": "stepped", "max_solves": 40},
        "materials": CONCRETE,
        "sections": {
            "column": beam_section(450, 450, (4, 22), (4, 22)),
            "beam": beam_section(300, 550, (5, 20), (3, 20)),
        },
        "floor": {
            "bays_x": bays_x,
            "bays_y": bays_y,
            "height": height,
            "storeys": storeys,
            "column": "column",
            "beam": "beam",
            "diaphragms": True,
            "omit": sorted(omit),
        },
        "walls": walls,
        "loads": [
            {"self_weight": True},
            {"area": [0, 0, -rng.uniform(5, 10)]},
            {"case": "W", "walls": ["W0"], "force": [*rng.uniform(-400, 400, 2), 0]},
        ],
        "seismic": {
            "quake": {
                "mass": {"G": 1},
                "spectrum": spectrum,
                "modes": 9,
                "accidental_torsion": bool(rng.random() < 0.5),
            }
        },
    }
