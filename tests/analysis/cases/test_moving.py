"""Generated decks and floors, and moving loads."""

import math

import numpy as np
import pytest
from support.builders import CONCRETE, beam_section, elastic_section, one_member
from support.references import only_case

import frameplug
from frameplug import InputError

SECTIONS = {
    "girder": beam_section(400, 900, (4, 20), (5, 28)),
    "cross": beam_section(300, 600, (3, 20), (3, 20)),
}
TRUCK = {"truck": {"axles": [60, 180, 140], "spacing": [3, 1.4], "track": 1.8}}


def deck(sections=SECTIONS, **keys):
    usual = {"spans": [12], "girders": 3, "spacing": 2, "divisions": 4, "section": "girder", "slab": "cross"}
    return {
        "analysis": {"method": "stepped"},
        "materials": CONCRETE,
        "sections": sections,
        "deck": usual | keys,
    }


def test_a_generated_deck_is_the_deck_written_node_by_node():
    generated = deck(spans=[12, 8], skew=30) | {"loads": [{"area": [0, 0, -20]}]}
    xs = [0, 3, 6, 9, 12, 14, 16, 18, 20]
    nodes = {f"G{g + 1}-{i}": [x + 2 * g / 3**0.5, 2 * g, 0] for g in range(3) for i, x in enumerate(xs)}
    members, loads = {}, []
    for g in (1, 2, 3):
        for i in range(1, 9):
            members[f"girder{g}-{i}"] = {"nodes": [f"G{g}-{i - 1}", f"G{g}-{i}"], "section": "girder"}
            loads.append({"members": f"girder{g}-{i}", "uniform": [0, 0, -40 if g == 2 else -20]})
    for g in (1, 2):
        for i in range(9):
            members[f"slab{i}-{g}"] = {"nodes": [f"G{g}-{i}", f"G{g + 1}-{i}"], "section": "cross"}
    supports = {f"G{g}-{i}": ["uy", "uz"] if i else "pinned" for g in (1, 2, 3) for i in (0, 4, 8)}
    written = {key: value for key, value in generated.items() if key != "deck"}
    ours, theirs = (
        only_case(generated),
        only_case(written | {"nodes": nodes, "members": members, "supports": supports, "loads": loads}),
    )
    assert min(ratios["GJ_ratio"] for ratios in ours["stiffness"].values()) < 0.7
    assert ours["stiffness"].keys() == members.keys()
    for name, node in theirs["cracked"]["nodes"].items():
        assert ours["cracked"]["nodes"][name] == {
            key: pytest.approx(node[key], rel=1e-6, abs=1e-9) for key in node
        }


@pytest.mark.parametrize("skew", [0, 20])
def test_elastic_results_match_ospgrillage(ops, tmp_path, monkeypatch, skew):
    monkeypatch.chdir(tmp_path)  # ospgrillage writes its material library here
    import ospgrillage as og

    def member(scale):
        section = og.create_section(A=0.18, Iz=54e-4 * scale, Iy=13.5e-4, J=4e-3 * scale)
        return og.create_member(section=section, material=og.create_material(E=30e9, G=12.5e9, v=0.2, rho=0))

    # Its two edge beams are our outer girders, and stand on supports as they do.
    other = og.create_grillage(
        bridge_name="deck",
        long_dim=12,
        width=8,
        skew=skew,
        num_long_grid=5,
        num_trans_grid=7,
        edge_beam_dist=2,
        mesh_type="Oblique",
    )
    for name in ("edge_beam", "exterior_main_beam_1", "interior_main_beam", "exterior_main_beam_2"):
        other.set_member(member(5), member=name)
    for name in ("transverse_slab", "start_edge", "end_edge"):
        other.set_member(member(1), member=name)
    other.create_osp_model(pyfile=False)
    places = {tag: ops.nodeCoord(tag) for tag in ops.getNodeTags()}
    lean = math.copysign(math.tan(math.radians(skew)), min(x for x, _, z in places.values() if z > 7.9))
    names = {tag: f"G{round(z / 2) + 1}-{round((x - lean * z) / 2)}" for tag, (x, _, z) in places.items()}
    held = {names[tag] for tag in ops.getFixedNodes() if 2 in ops.getFixedDOFs(tag)}
    case = og.create_load_case(name="wheel")
    loaded = next(tag for tag, name in names.items() if name == "G2-2")
    case.add_load(og.create_load(loadtype="nodal", node_tag=loaded, Fy=-200e3))
    other.add_load_case(case)
    other.analyze()
    theirs = other.get_results().displacements.sel(Component="y").squeeze()

    sections = {"girder": elastic_section(Iy=5 * 54e8, J=20e9), "cross": elastic_section()}
    model = deck(sections, girders=5, divisions=6, skew=math.degrees(math.atan(lean)))
    model["supports"] = {
        name: [] for name in names.values() if name[-2:] in ("-0", "-6") and name not in held
    }
    ours = only_case(model | {"loads": [{"nodes": "G2-2", "force": [0, 0, -200]}]})["elastic"]["nodes"]
    expected = {name: float(theirs.sel(Node=tag)) for tag, name in names.items()}
    assert len(expected) == 35
    found = {name: node["displacement"][2] for name, node in ours.items()}
    assert found == pytest.approx(expected, abs=1e-3 * max(map(abs, expected.values())))


def test_rigid_cross_beams_and_no_torsion_give_courbon_s_factors():
    sections = {"girder": elastic_section(J=1e3), "cross": elastic_section(Iy=54e13, J=1e3)}
    model = deck(sections, girders=5, divisions=24) | {"vehicles": {"one": {"axles": [100]}}}
    case = only_case(model | {"moving": {"m": {"vehicle": "one", "lanes": [1.0], "step": 3}}})
    from_centre = np.array([-4, -2, 0, 2, 4])
    courbon = 1 / 5 + (1.0 - 4) * from_centre / (from_centre**2).sum()
    # Girder 2 takes half the wheel, and passes what is over its share to the cross beams on either side.
    # As a beam on rigid supports 0.5 m apart, that adds 0.171 P·l to its moment in the middle of a bay.
    between_cross_beams = (courbon[1] * 100 * 5.75 * 6.25 / 12 + 0.171 * 15 * 0.5) / (100 * 5.75 * 6.25 / 12)
    factors = [girder["distribution_factor"] for girder in case["elastic"]["girders"].values()]
    assert factors == pytest.approx([courbon[0], between_cross_beams, *courbon[2:].clip(0)], rel=2e-3)
    midspan = case["elastic"]["envelope"]["girder5-12"]
    assert midspan["My_min"][-1] == pytest.approx(courbon[4] * 100 * 12 / 4, rel=2e-3)


def simple_beam(vehicle, length=20, vehicles=TRUCK, **moving):
    beam = one_member(["pinned", "rx"], ["uy", "uz"], [], elastic_section(), length)
    passage = {"vehicle": vehicle, "path": [[0, 0], [length, 0]], **moving}
    return only_case(beam | {"vehicles": vehicles, "moving": {"m": passage}})["elastic"]["envelope"]["m"]


def test_one_axle_s_envelope_is_the_parabola():
    envelope = simple_beam("one", vehicles={"one": {"axles": [100]}})
    x = np.array(envelope["x"])
    assert envelope["My_max"] == pytest.approx(100 * x * (20 - x) / 20, abs=0.01)
    assert envelope["Vz_max"][:-1] == pytest.approx(100 * (20 - x[:-1]) / 20, abs=0.01)
    assert envelope["My_max_at"][1:-1] == pytest.approx(x[1:-1], abs=1e-3)
    assert envelope["My_min"] == pytest.approx(0 * x, abs=1e-9)


def test_a_truck_s_envelope_by_the_influence_line():
    envelope, axles, behind = (
        simple_beam("truck", both_ways=False),
        np.array([60, 180, 140]),
        np.array([0, 3, 4.4]),
    )
    for x, moment in zip(envelope["x"], envelope["My_max"], strict=True):
        places = x + behind[:, None] - behind  # each axle in turn on the section
        ordinates = np.minimum(places * (20 - x), x * (20 - places)).clip(0) / 20
        assert moment == pytest.approx((ordinates @ axles).max(), abs=0.02)


def test_the_codes_vehicles_at_midspan():
    """EN 1991-2 lane 1: two 300 kN axles and 27 kN/m. HL-93 on 100 ft: the tabulated 1520 and 800 kip·ft."""
    assert simple_beam("LM1")["My_max"][6] == pytest.approx(300 * (5 + 4.4) + 27 * 20**2 / 8, rel=1e-3)
    kip_feet = 1.2 * (1.33 * 1520 + 800)
    assert simple_beam("HL-93", 30.48)["My_max"][6] == pytest.approx(kip_feet * 1.35582, rel=1e-3)


def test_either_direction_of_travel_leaves_the_same_cracks():
    def passage(start, end, lane):
        moving = {"vehicle": "truck", "path": [[start, 0], [end, 0]], "lanes": [lane], "step": 0.7}
        model = deck(spans=[10, 8], skew=20, divisions=2) | {
            "vehicles": TRUCK,
            "loads": [{"self_weight": True}],
        }
        return only_case(model | {"moving": {"m": moving}})

    there, back = passage(0, 20, 1.2), passage(20, 0, -1.2)
    assert min(ratios["EIy_ratio"] for ratios in there["stiffness"].values()) < 0.5
    for name, ratios in there["stiffness"].items():
        assert back["stiffness"][name] == pytest.approx(ratios, rel=0.01)


def test_cracks_of_every_position_accumulate_and_later_cases_keep_them():
    beam = one_member(["pinned", "rx"], ["uy", "uz"], [{"members": "m", "uniform": [0, 0, -1]}])
    moving = {"vehicle": "one", "path": [[0, 0], [6, 0]], "factors": {}, "duration": "short"}
    model = beam | {"vehicles": {"one": {"axles": [150]}}, "analysis": {"method": "stepped"}}
    passage = only_case(model | {"moving": {"m": moving}})
    stiffness = passage["station_stiffness"]["m"]["EIy"]
    # One axle's envelope is the diagram of a uniform load of 2P/L.
    static = only_case(model | {"loads": [{"members": "m", "uniform": [0, 0, -50]}]})
    assert stiffness == pytest.approx(static["station_stiffness"]["m"]["EIy"], rel=2e-3)
    light = {"vehicle": "one", "path": [[0, 0], [6, 0]], "scale": 0.3, "duration": "short", "after": "m"}
    later = only_case(model | {"moving": {"m": moving, "light": light}})
    assert later["station_stiffness"]["m"]["EIy"][6] == pytest.approx(stiffness[6], rel=2e-3)


def test_another_section_over_the_piers():
    """In feet. It ends inside a member, and a member's own `section` still overrides it."""
    sections = {
        name: elastic_section(Iy=f"{n}e9 mm^4")
        for n, name in enumerate(("cross", "girder", "pier", "edge"), 1)
    }
    model = deck(
        sections, spans=[40, 32], over_piers={"section": "pier", "edge_section": "edge", "length": 12}
    )
    model |= {
        "units": {"length": "ft"},
        "loads": [{"area": [0, 0, -1]}],
        "members": {"girder3-3": {"section": "cross"}},
    }
    stations = only_case(model)["station_stiffness"]
    unit = stations["slab0-1"]["EIy"][0]

    def lengths(girder):
        members = [stations[f"girder{girder}-{part}"] for part in range(1, 9)]
        rigidity, start, end = (
            np.concatenate([one[key] for one in members]) for key in ("EIy", "from", "to")
        )
        return np.bincount(np.round(rigidity / unit).astype(int), end - start, 5)[1:]

    assert np.array([lengths(1), lengths(2), lengths(3)]) == pytest.approx(
        np.array([[0, 48, 0, 24], [0, 48, 24, 0], [10, 40, 0, 22]])
    )
    assert stations["girder2-3"]["EIy"][-1] == stations["girder2-6"]["EIy"][0] == pytest.approx(3 * unit)


def test_a_deck_s_weight_counts_its_slab_once():
    tee = {
        "shape": "tee",
        "depth": 900,
        "web": 400,
        "top_flange": {"width": 2000, "thickness": 200},
        "material": "c30",
    }
    slab = {"thickness": 200, "material": "c30", "bars": {"diameter": 12, "spacing": 150}}
    girders = {"girder": tee | {"bars": SECTIONS["girder"]["bars"]}}
    state = only_case(deck(girders, slab=slab) | {"loads": [{"self_weight": True}]})["elastic"]
    assert state["total_reaction"][2] == pytest.approx(3 * 12 * 25 * (2 * 0.2 + 0.4 * 0.7))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"moving": {"m": {"vehicle": "LM1", "lanes": [30]}}}, "its load would be lost"),
        ({"moving": {"m": {"vehicle": "LM1", "step": 0.001}}}, "positions is over the limit of 5,000"),
        ({"moving": {"m": {"vehicle": "LM1", "lanes": [1, 2]}}}, "lanes overlap"),
        ({"moving": {"m": {"vehicle": "LM2"}}}, 'Did you mean "LM1"'),
        (deck(over_piers={"section": "cross", "length": 2}), "one span has no pier"),
        (deck(spans=[9, 9], over_piers={"section": "cros", "length": 1}), 'Did you mean "cross"'),
        ({"members": {"girder9-1": {"roll": 5}}}, "no generated member has this name"),
        (deck(girders=200, divisions=200, spans=[9] * 9), "members is over the limit of 200,000"),
    ],
)
def test_mistakes_are_named(keys, words):
    with pytest.raises(InputError, match=words):
        frameplug.run(deck() | keys)
