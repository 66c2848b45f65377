"""Other descriptions of one structure, and a comparison of every number in two results.

Each description returns the other model, and a function that takes its result back to the first
one's terms. Dimensions and signs are written here from the manual, and not taken from the program.
"""

import copy
import math
import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

KIP, FOOT, INCH, PSI = 4.4482216152605, 0.3048, 25.4, 0.006894757293168361
"""In kN, m, mm and MPa."""
RESULT_UNITS = {
    FOOT: "ux uy uz deflection relative_deflection "
    "x from to at length origin points cracks top_displacement level drift "
    "slip_length centre_x centre_y worst_x worst_y gyration_radius",
    INCH: "depth width outline bars tef p0 thickness compression_depth crack_height crack_spacing "
    "height bw d web_tef web_uk leg_area_per_length crack_width effective_depth cover bar_diameter hc_eff "
    "sr_max width_at_half_fyk",
    INCH**2: "area web_Ak A Ak A0 tension_steel",
    INCH**4: "Iy Iz J cracked_I Jcrc",
    1 / FOOT: "imposed_curvature_y imposed_curvature_z",
    KIP: "web_Vz VRd_c VRd_max VRd_s across_VRd_c across_VRd_max across_VRd_s truss_tension "
    "P N Vy Vz EA GAy GAz dowel_force shear axial total_reaction least_reactions seismic_weight "
    "base_shear weight total_weight shear_force",
    KIP * FOOT: "web_T TRd_c TRd_s primary secondary total elastic_secondary elastic_total "
    "deck_moment hogging_moment T My Mz moment cracking_torque cracking_moment MRd TRd_max "
    "skew_stirrup_torque "
    "skew_cracking_torque skew_crushing_torque curve",
    KIP * FOOT**2: "EIy EIz GJ gross_EIy gross_EIz gross_GJ",
    KIP / FOOT: "storey_stiffness",
    PSI: "fcd fyd fctd strut_strength fck fyk Ec G fct steel_stress concrete_stress "
    "stirrup_stress tendon_stress decompression_margin",
}
INPUT_UNITS = {
    FOOT: "nodes offsets at between start end levels level mesh along z path lanes step track",
    INCH: "width depth diameter spacing from_top from_bottom from_side thickness length",
    KIP: "force point torque axles",
    KIP / FOOT: "uniform",
    KIP / FOOT**2: "lane_pressure",
    PSI: "fck Ec fct",
}
RATIOS_BY_DIRECTION = {
    "modal_mass",
    "main_period",
    "drift_ratio",
    "worst_drift_ratio",
    "share_of_base_shear",
    "frame_share_of_base_shear",
    "least_shear_scale",
}
LOOP_PATH = {"history", "solves", "residual", "imbalance", "warnings"}
"""These follow round-off from solve to solve, or list names in the model's order."""
STATION_TABLES = ("prestress", "members", "cracks", "station_stiffness", "envelope", "concurrent")
WITH_AN_EXTREME = re.compile("(N|T|[VM][yz])_(max|min)_(N|T|[VM][yz])$")
AT_ONE_STATION = ("x", "decompression_margin", "EIy_II_ratio", "GJcrc_ratio", "crack_height", "dowel_force")
"""Their greatest is at whichever station happens to have just cracked, or just changed its face."""
KINDRED = {
    "imposed_curvature_z": "imposed_curvature_y",
    "ux": "uz",
    "uy": "uz",
    "Vy": "Vz",
    "N": "Vz",
    "Mz": "My",
    "T": "My",
    "axial": "Vz",
    "shear": "Vz",
    "moment": "My",
}
"""A force that is all but zero everywhere is judged against the other of its kind."""


def leaves(tree, path=()):
    """Each number, text or plain list of a result, by its path."""
    if isinstance(tree, list) and tree and isinstance(tree[0], dict):
        tree = dict(enumerate(tree))
    if not isinstance(tree, Mapping):
        return {path: tree}
    kept = [
        key for key in tree if key not in LOOP_PATH and (path or key not in ("input", "units", "actions"))
    ]
    return {place: leaf for key in kept for place, leaf in leaves(tree[key], (*path, key)).items()}


def numbers(leaf):
    """As an array, or None for text. Ragged lists are strung together."""
    try:
        return None if isinstance(np.ravel(leaf)[:1].tolist()[0], str) else np.array(leaf, float)
    except IndexError:
        return np.zeros(0)
    except ValueError:
        return np.concatenate([np.array(part, float) for part in leaf])


def differences(first, second, tolerance):
    """The leaves that differ by more than `tolerance` of the largest value of their kind."""
    if first.keys() != second.keys():
        return sorted(map(str, first.keys() ^ second.keys()))

    def kind(path):
        base = re.sub("_(max|min)$", "", WITH_AN_EXTREME.sub(r"\3", str(path[-1])))
        return *path[:2], KINDRED.get(base, base) if base not in ("x", "y") or "strength" in path else path[
            -3:-1
        ]

    largest = defaultdict(float)
    for path, leaf in first.items():
        if (values := numbers(leaf)) is not None:
            least = 1.0 if path[-1] == "x" and "spans" in path else 1e-6  # a place, to a share of a metre
            largest[kind(path)] = max(largest[kind(path)], np.abs(np.nan_to_num(values)).max(initial=least))
    found = []
    for path, leaf in first.items():
        ours, theirs = numbers(leaf), numbers(second[path])
        if ours is None or theirs is None:
            same = list(np.ravel(leaf)) == list(np.ravel(second[path]))
        else:
            same = ours.shape == theirs.shape and np.allclose(
                ours, theirs, 0, tolerance * largest[kind(path)], equal_nan=True
            )
        found += [] if same else [f"{path}: {leaf} is not {np.asarray(second[path], object).tolist()}"]
    return found


def _by_word(table):
    return {word: size for size, words in table.items() for word in words.split()}


def in_other_units(model):
    sizes = _by_word(INPUT_UNITS)

    def converted(value, size, table):
        if isinstance(value, dict):
            own = sizes | {"spacing": FOOT} if table == "vehicles" else sizes
            return {key: converted(inner, own.get(key, size), table or key) for key, inner in value.items()}
        if isinstance(value, list | tuple | np.ndarray):
            return [converted(inner, size, table) for inner in value]
        return value if isinstance(value, str | bool) or size is None else value / size

    def back(found):
        known = _by_word(RESULT_UNITS)
        six = {"displacement": [FOOT] * 3 + [1] * 3, "reaction": [KIP] * 3 + [KIP * FOOT] * 3}
        for path, leaf in found.items():
            key = re.sub("(?<!sr)(?<!Rd)_(max|min)$", "", str(path[-1])) if path[0] == "cases" else path[-1]
            key = WITH_AN_EXTREME.sub(r"\3", key)
            size = (
                known.get(path[-2])
                if path[-2:-1] in [("base_shear",), ("least_reactions",), ("curve",)]
                else known.get(key)
            )
            size = FOOT if key.endswith("_at") else six.get(key, size)
            if (
                size
                and not ("factors" in path or path[0] == "cases" and key == "bars")
                and not RATIOS_BY_DIRECTION & set(path[-2:-1])
            ):
                found[path] = numbers(leaf) * size
        return found

    units = {"force": "kip", "length": "ft", "section": "in", "stress": "psi"}
    other = converted(model, None, None)
    for name, tendon in model.get("tendons", {}).items():
        profile = np.divide(tendon["profile"], (FOOT, INCH)).tolist()
        other["tendons"][name] |= {"area": tendon["area"] / INCH**2, "profile": profile}
    for load, own in zip(other["loads"], model["loads"], strict=True):
        load |= {key: own[key] for key in ("temperature",) if key in own}
    return other | {"units": units}, back


def renumbered(model):
    other, rng = copy.deepcopy(model), np.random.default_rng(0)
    for table in ("nodes", "members"):
        other[table] = {name: other[table][name] for name in rng.permutation(list(other[table])).tolist()}
    other["loads"].reverse()

    def back(found):
        order = [list(other["nodes"]).index(name) for name in model["nodes"]]
        found["model", "supports"] = sorted(found["model", "supports"], key=list(model["nodes"]).index)
        return found | {
            path: numbers(leaf)[order]
            for path, leaf in found.items()
            if "mode_shapes" in path and path[-1] == "nodes"
        }

    return other, back


def _length(model, name):
    return math.dist(*(model["nodes"][node] for node in model["members"][name]["nodes"]))


def _unsigned(found, path):
    """Whether this is in a state of peaks."""
    return found.get((*path[:2], "kind")) == "seismic" and "gravity" not in path


def reversed_members(model):
    other = copy.deepcopy(model)
    for member in other["members"].values():
        member["nodes"].reverse()
        member |= {
            key: value[::-1] if key == "offsets" else -value
            for key, value in member.items()
            if key in ("offsets", "roll")
        }
        if "releases" in member:
            member["releases"] = {
                {"start": "end", "end": "start"}[end]: held for end, held in member["releases"].items()
            }
    for tendon in other.get("tendons", {}).values():
        tendon["members"].reverse()
        tendon["profile"] = [[tendon["profile"][-1][0] - x, height] for x, height in tendon["profile"][::-1]]
    for load in other["loads"]:
        length = _length(model, load["members"][0]) if "members" in load else 0
        load |= {"torque": -load["torque"]} if "torque" in load else {}
        load |= {"at": length - load["at"]} if "at" in load else {}
        load |= {"between": [length - x for x in load["between"][::-1]]} if "between" in load else {}

    def back(found):
        """The top stays up, so left and right change places."""
        turned = dict(found)
        for path, leaf in found.items():
            if path[:2] == ("model", "members") and path[-1] == "nodes":
                turned[path] = leaf[::-1]
            if path[-1] == "skew_section_mode":
                turned[path] = {"left face": "right face", "right face": "left face"}.get(leaf, leaf)
            if (
                path[0] != "cases"
                or len(path) < 5
                or path[-3] not in (*STATION_TABLES, "peaks", "strength", "spans")
            ):
                continue
            key, leaf = path[-1], leaf[::-1] if isinstance(leaf, list) else leaf
            member = found[(*path[:-1], "member")] if path[-3] == "spans" else path[-2]
            if path[-3] == "peaks" and key.endswith("_at"):
                leaf = _length(model, member) - numbers(leaf)
            if key in ("x", "from", "to"):
                key, leaf = {"from": "to", "to": "from"}.get(key, key), _length(model, member) - numbers(leaf)
            elif key == "imposed_curvature_z":
                leaf = -numbers(leaf)
            elif match := WITH_AN_EXTREME.match(key):
                force, sense, other = match.groups()
                sense = {"max": "min", "min": "max"}[sense] if force in ("Mz", "Vz") else sense
                key, leaf = f"{force}_{sense}_{other}", numbers(leaf) * (-1 if other in ("Mz", "Vz") else 1)
            elif key == "face":
                leaf = [{"left": "right", "right": "left"}.get(face, face) for face in leaf]
            elif key[:2] in ("Mz", "Vz") and (
                not _unsigned(found, path) or (path[-3], key) == ("strength", "Mz")
            ):
                leaf = leaf if key.endswith("_at") else -numbers(leaf)
                key = re.sub("max|min", lambda word: {"max": "min", "min": "max"}[word[0]], key)
            turned[(*path[:-1], key)] = leaf
        return turned

    return other, back


def turned_in_plan(model, degrees):
    """Peaks and extremes are not vectors, so their level components are compared at a right angle only."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turn, shift = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]), np.array([100, -40, 0])
    other = copy.deepcopy(model)

    def placed(point):
        return (turn @ [*point, 0][:3] + shift)[: len(point)].tolist()

    other["nodes"] = {name: placed(place) for name, place in model["nodes"].items()}
    for name, member in other["members"].items():
        start, end = (np.array(model["nodes"][node]) for node in member["nodes"])
        if np.linalg.norm((end - start)[:2]) < np.sin(np.radians(1)) * _length(model, name):
            member["roll"] = member.get("roll", 0) + degrees  # a plumb member's top faces +X regardless
    for load in other["loads"]:
        load |= {key: (turn @ load[key]).tolist() for key in ("force", "uniform", "point") if key in load}
    for wall in other.get("walls", {}).values():
        wall |= {end: placed(wall[end]) for end in ("start", "end")}
    for load in other.get("moving", {}).values():
        load["path"] = [placed(point) for point in load["path"]]

    def back(found):
        returned = {}
        for path, leaf in found.items():
            if path[-1] in ("centre_x", "centre_y", "worst_x", "worst_y"):
                plan = np.transpose([found[(*path[:-1], path[-1][:-1] + axis)] for axis in "xy"])
                leaf = (plan - shift[:2]) @ turn[:2, "xy".index(path[-1][-1])]
            elif path[0] == "model" and path[-1] in ("at", "origin"):
                leaf = (numbers(leaf) - shift) @ turn
            elif "mode_shapes" in path or path[-1] in (
                "displacement",
                "reaction",
                "top_displacement",
                "total_reaction",
                "top",
                "axes",
            ):
                leaf = (numbers(leaf).reshape(-1, 3) @ turn).reshape(numbers(leaf).shape)
                leaf = np.abs(leaf) if _unsigned(found, path) else leaf
            elif path[-1] in ("ux", "uy") and path[-3] == "members":
                leaf = turn[:2, "xy".index(path[-1][1])] @ [found[(*path[:-1], key)] for key in ("ux", "uy")]
                leaf = np.abs(leaf) if _unsigned(found, path) else leaf
            by_direction = path[0] == "cases" and not {*STATION_TABLES, "spans", "strength"} & set(path)
            returned[tuple({"x": "y", "y": "x"}.get(key, key) if by_direction else key for key in path)] = (
                leaf
            )
        return returned

    return other, back


def split_members(model):
    """Every third member gets a node at 40% of its length. The far part's name ends in +."""
    other, cut = copy.deepcopy(model), list(model["members"])[1::3]
    for name in cut:
        member = other["members"][name]
        start, end = (np.array(model["nodes"][node]) for node in member["nodes"])
        other["nodes"][f"in {name}"] = (start + 0.4 * (end - start)).tolist()
        far = other["members"][f"{name}+"] = copy.deepcopy(member)
        member["nodes"][1] = far["nodes"][0] = f"in {name}"
        for part, inner in ((member, 1), (far, 0)):
            part.get("releases", {}).pop(("start", "end")[inner], None)
            part.get("offsets", [0, 0])[inner] = 0
    for load in other["loads"]:
        for name in set(cut) & set(load.get("members", ())):
            reach = 0.4 * _length(model, name)
            if "at" not in load:
                load["members"].append(f"{name}+")
            elif load["at"] > reach:
                load |= {"members": [f"{name}+"], "at": load["at"] - reach}
    for load in other.get("moving", {}).values():
        load["girders"] = {
            girder: parts + [f"{p}+" for p in parts if p in cut] for girder, parts in load["girders"].items()
        }
    for tendon in other.get("tendons", {}).values():
        tendon["members"] = [
            part for name in tendon["members"] for part in [name, f"{name}+"][: 1 + (name in cut)]
        ]
    return other, lambda found: found


def whatever_the_stations(found):
    """Each member's least and greatest of each column, over both its parts. What is of one part goes."""
    kept, cut = (
        {},
        {path[2][:-1] for path in found if path[:2] == ("model", "members") and path[2].endswith("+")},
    )
    for path, leaf in found.items():
        if (
            path[0] == "model"
            or {"mode_shapes", "flags", "stiffness", "station_stiffness", "strength", "concurrent"}
            & set(path)
            or any(str(key).startswith("in ") for key in path)
        ):
            continue
        if (
            path[0] == "cases"
            and len(path) > 4
            and path[-3] in (*STATION_TABLES, "utilisation", "peaks", "greatest", "spans")
        ):
            if numbers(leaf) is not None and path[-1] not in AT_ONE_STATION and not path[-1].endswith("_at"):
                whole = (*path[:-2], path[-2].rstrip("+"), path[-1])
                values = np.r_[kept.get(whole, []), np.nan_to_num(numbers(leaf))]
                least = path[-3] == "peaks" and path[-1].endswith("_min")
                kept[whole] = (
                    [values.min(), values.max()]
                    if path[-3] in ("members", "envelope")
                    else [values.min() if least else values.max()]
                )
        else:
            kept[path] = leaf.rstrip("+") if isinstance(leaf, str) and leaf[:-1] in cut else leaf
    return kept


def unsigned_modes(found):
    """A mode's sign and scale are arbitrary."""
    for path in [path for path in found if "mode_shapes" in path]:
        sizes = np.linalg.norm(numbers(found[path]).reshape(-1, 3), axis=1)
        found[path] = sizes / sizes.max(initial=1e-9) / 100  # they are stored to three decimals
    return found
