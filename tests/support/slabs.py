"""Models with slabs, and closed forms for plates."""

import copy
import math

import numpy as np
from scipy.optimize import brentq

from support.builders import CONCRETE

E, POISSON = 33e6, 0.2
"""Of `CONCRETE`, in kN and m."""


def bars(diameter=12, spacing=150, cover=30):
    """Both ways on one face."""
    return {
        way: {"diameter": diameter, "spacing": spacing, "from_face": cover + depth}
        for way, depth in (("x", 0), ("y", diameter))
    }


def box(left, low, right, high):
    return [[left, low], [right, low], [right, high], [left, high]]


def build_up(thickness=200, **keys):
    return {"thickness": thickness, "material": "c30", "bottom": bars(), "top": bars()} | keys


def one_slab(outline, edges, loads=-10, duration="short", poisson=POISSON, nodes=(), **keys):
    """`loads` is a pressure, or the keys of each load."""
    loads = loads if isinstance(loads, list) else [{"area": [0, 0, loads]}]
    return {
        "materials": {"c30": CONCRETE["c30"] | {"poisson": poisson, "creep": 2}},
        "slabs": {"s": {"outline": outline, "level": 0, "edges": edges} | build_up(**keys)},
        "nodes": {name: [*place, 0] for name, place in dict(nodes).items()},
        "loads": [{"slabs": "s"} | load if "nodes" not in load else load for load in loads],
        "analysis": {"duration": duration},
    }


def rectangle(width, depth, count=4, diameter=20):
    return {
        "shape": "rectangle",
        "width": width,
        "depth": depth,
        "material": "c30",
        "bars": [
            {"count": count, "diameter": diameter, face: 50, "from_side": 50}
            for face in ("from_top", "from_bottom")
        ],
        "stirrups": {"diameter": 10, "spacing": 125},
    }


def slab_floor(bays_x=(6, 6), bays_y=(6, 5), imposed=4, slab=(), duration="repeated", column=400, **floor):
    """A flat slab, unless it is given `beam` or `edge_beam` = "beam"."""
    heads = {"size": 3, "top": bars(16, 125)}
    return {
        "materials": {"c30": CONCRETE["c30"] | {"creep": 2}},
        "sections": {"column": rectangle(column, column, 3, 25), "beam": rectangle(300, 600)},
        "floor": {"bays_x": list(bays_x), "bays_y": list(bays_y), "height": 3.2, "column": "column"}
        | {"slab": build_up(220, over_columns=heads) | dict(slab)}
        | floor,
        "loads": [{"self_weight": True}, {"area": [0, 0, -imposed]}],
        "analysis": {"duration": duration},
    }


def random_floor(seed):
    """A skewed and turned grid of columns with some beams, an overhang, an opening and uneven loads."""
    rng = np.random.default_rng(seed)
    xs, ys = (np.cumsum([0, *rng.uniform(4.5, 7.5, rng.integers(1, 4))]).round(2) for _ in "xy")
    kind, skew = rng.choice(["flat", "edge beams", "beams"]), rng.choice([0, rng.uniform(-0.3, 0.3)])
    out = rng.choice([0, 0.2, 1.2, 1.8], 4)
    span = max(np.diff(xs).max(), np.diff(ys).max())

    def placed(points):
        return [[float(x + skew * y), float(y)] for x, y in points]

    nodes, members, supports = {}, {}, {}
    for (i, x), (j, y) in ((a, b) for a in enumerate(xs) for b in enumerate(ys)):
        (place,) = placed([(x, y)])
        nodes |= {f"{i}.{j}": [*place, 3.2], f"{i}.{j} base": [*place, 0]}
        supports[f"{i}.{j} base"] = "fixed"
        members[f"column {i}.{j}"] = {"nodes": [f"{i}.{j} base", f"{i}.{j}"], "section": "column"}
        for before, there, outer in (
            (f"{i - 1}.{j}", i, j in (0, len(ys) - 1)),
            (f"{i}.{j - 1}", j, i in (0, len(xs) - 1)),
        ):
            if there and (kind == "beams" or kind == "edge beams" and outer):
                members[f"{before} to {i}.{j}"] = {"nodes": [before, f"{i}.{j}"], "section": "beam"}
    x, y = rng.uniform(1, 2, 2)
    thickness = round(1000 * span / rng.uniform(*((30, 36) if kind == "beams" else (25, 30))), -1)
    slab = build_up(
        thickness,
        outline=placed(box(-out[0], -out[1], xs[-1] + out[2], ys[-1] + out[3])),
        level=3.2,
        openings=[placed(box(x, y, x + rng.uniform(0.6, 2), y + rng.uniform(0.6, 2)))][: rng.integers(2)],
        bottom=bars(12, int(rng.choice([125, 150, 200]))),
        top=bars(int(rng.choice([12, 16])), int(rng.choice([125, 150]))),
    )
    size = int(rng.choice([350, 450, 550]))
    model = {
        "materials": {"c30": CONCRETE["c30"] | {"creep": 2}},
        "sections": {
            "column": rectangle(size, size, 3, 25),
            "beam": rectangle(300, int(rng.choice([500, 650]))),
        },
        "nodes": nodes,
        "supports": supports,
        "members": members,
        "slabs": {"s": slab},
        "loads": [
            {"self_weight": True},
            {"slabs": "s", "area": [0, 0, -rng.uniform(2, 7)]},
            {"slabs": "s", "area": [0, 0, -rng.uniform(0, 4)], "patch": placed(box(0, 0, xs[1], ys[-1]))},
            {
                "slabs": "s",
                "point": [0, 0, -rng.uniform(0, 30)],
                "position": placed([(xs[-1] - 0.4, ys[-1] / 2)])[0],
            },
        ],
        "analysis": {"duration": str(rng.choice(["short", "repeated", "sustained"]))},
    }
    return turned_floor(model, rng.choice([0, rng.uniform(0, 90)]))


def turned_floor(model, degrees, digits=9):
    """In plan, with its bars and its columns. Its loads must be vertical."""
    model, cos, sin = copy.deepcopy(model), math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def turned(points):
        if not isinstance(points[0], list):
            x, y, *z = points
            return [round(cos * x - sin * y, digits), round(sin * x + cos * y, digits), *z]
        return [turned(one) for one in points]

    for member in model.get("members", {}).values():
        start, end = (model["nodes"][node] for node in member["nodes"])
        member["roll"] = member.get("roll", 0) + float(degrees) * (start[:2] == end[:2])
    model["nodes"] = {name: turned(place) for name, place in model["nodes"].items()}
    for slab in model["slabs"].values():
        slab["angle"] = slab.get("angle", 0) + float(degrees)
    regions = [region for slab in model["slabs"].values() for region in slab.get("regions", ())]
    for table in (*model["slabs"].values(), *regions, *model["loads"]):
        for key in ("outline", "openings", "patch", "line", "position"):
            table |= {key: turned(table[key])} if table.get(key) else {}
    return model


def rigidity(thickness, poisson=POISSON):
    return E * thickness**3 / (12 * (1 - poisson**2))


def navier(a, b, x, y, load=None, thickness=0.2):
    """Deflection, mx, my and the size of mxy of a simply supported plate under unit pressure, or under a unit
    `load` at a place (Timoshenko and Woinowsky-Krieger, sections 28 and 29)."""
    m, n = np.meshgrid(np.arange(1, 200) * np.pi / a, np.arange(1, 200) * np.pi / b)
    if load is None:
        terms = 4 * (1 - np.cos(m * a)) * (1 - np.cos(n * b)) / (m * n * a * b)
    else:
        terms = 4 * np.sin(m * load[0]) * np.sin(n * load[1]) / (a * b)
    terms = terms / (m**2 + n**2) ** 2
    waves = terms * np.sin(m * x) * np.sin(n * y)
    return (
        waves.sum() / rigidity(thickness),
        (waves * (m**2 + POISSON * n**2)).sum(),
        (waves * (n**2 + POISSON * m**2)).sum(),
        abs((1 - POISSON) * (terms * m * n * np.cos(m * x) * np.cos(n * y)).sum()),
    )


class HandStrip:
    """A metre of the usual slab with its bars along x, or a `share` of them, by hand. In kN and m."""

    def __init__(self, creep=0, share=1.0):
        self.E, self.area = E / (1 + creep), share * math.pi * 0.012**2 / 4 / 0.15
        self.ratio = n = 200e6 / self.E
        self.whole = 0.2**3 / 12 + 2 * (n - 1) * self.area * 0.07**2
        self.cracking_moment = 2900 * self.whole / 0.1

        def back(x):
            return (n - (x > 0.03)) * self.area

        self.x = x = brentq(lambda x: x**2 / 2 + back(x) * (x - 0.03) - n * self.area * (0.17 - x), 0, 0.2)
        self.cracked = x**3 / 3 + back(x) * (x - 0.03) ** 2 + n * self.area * (0.17 - x) ** 2

    def zeta(self, moment, beta):
        return max(1 - beta * (self.cracking_moment / moment) ** 2, 0) if moment else 0

    def flexibility(self, moment, beta):
        zeta = self.zeta(moment, beta)
        return (zeta / self.cracked + (1 - zeta) / self.whole) / self.E

    def steel_stress(self, moment):
        return self.ratio * moment * (0.17 - self.x) / self.cracked / 1000

    def concrete_stress(self, moment):
        return moment * self.x / self.cracked / 1000

    def crack_width(self, moment, kt):
        """In mm, by (7.8) to (7.11)."""
        rho, stress = self.area / min(0.075, (0.2 - self.x) / 3), self.steel_stress(moment)
        strain = max(stress - kt * 2.9 / rho * (1 + self.ratio * rho), 0.6 * stress) / 200e3
        return (3.4 * 24 + 0.17 * 12 / rho) * strain
