"""A deck built and analysed by ospgrillage, cracked by frameplug. Units are N and m; Y is up."""

import frameplug  # before ospgrillage: on Python 3.11 it lets OpenSeesPy load without a system BLAS

# isort: split
import ospgrillage as og

concrete = og.create_material(E=33e9, G=13.75e9, v=0.2, rho=2500)


def rectangle(width, depth, J):
    section = og.create_section(A=width * depth, Iz=width * depth**3 / 12, Iy=depth * width**3 / 12, J=J)
    return og.create_member(section=section, material=concrete)


deck = og.create_grillage(
    bridge_name="deck",
    long_dim=12,
    width=7,
    skew=0,
    num_long_grid=6,
    num_trans_grid=13,
    edge_beam_dist=0.5,
    mesh_type="Ortho",
)
girders = ("exterior_main_beam_1", "interior_main_beam", "exterior_main_beam_2")
for name in girders:
    deck.set_member(rectangle(0.4, 0.9, J=0.0138), member=name)
for name in ("edge_beam", "transverse_slab", "start_edge", "end_edge"):
    deck.set_member(rectangle(1.0, 0.2, J=0.0023), member=name)
deck.create_osp_model(pyfile=False)


def point(x, z, force):
    return og.create_load(loadtype="point", point1=og.create_load_vertex(x=x, z=z, p=-force))


for name, z in (("edge", 0.6), ("middle", 3.4)):
    case = og.create_load_case(name=name)
    case.add_load(point(6.2, z, 300e3))
    deck.add_load_case(case)
truck = og.create_moving_load(name="truck")
truck.set_path(
    og.create_moving_path(
        start_point=og.create_point(x=1.1, z=0), end_point=og.create_point(x=10.9, z=0), increments=9
    )
)
truck.add_load(point(0, 1.2, 300e3))
deck.add_load_case(truck)

# --- added for frameplug ---
top = {"count": 3, "diameter": 20, "from_top": 60}
bottom = {"count": 6, "diameter": 32, "from_bottom": 60}
girder = {"shape": "rectangle", "width": 400, "depth": 900, "material": "c30", "bars": [top, bottom]}
sections = {
    "units": {"force": "N", "length": "m"},
    "up": "y",
    "materials": {"c30": {"fck": 30}},
    "sections": {"girder": girder | {"stirrups": {"diameter": 12, "spacing": 150}}},
    "assign": [{"section": "girder", "area": 0.36}],
}
with frameplug.cracking(sections) as steps:
    deck.analyze()
# --- end ---

results = deck.get_results()
print(f"{len(steps)} cracked analyses; converged: {steps.converged}")
print("Greatest deflection, m:", float(results.displacements.sel(Component="y").min()))
