"""Convergence of seeded random buildings with cores, and slender walls against plane sections.

python benchmarks/buildings.py cores [FIRST LAST]     about 15 s a building
python benchmarks/buildings.py slender [FIRST LAST]
"""

import sys
from pathlib import Path

import numpy as np

import frameplug

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.builders import random_core_building
from support.slender_walls import plane_sections, random_slender_wall, slender_wall

ENOUGH_SOLVES = 40


def cores(first=0, last=100):
    solves = []
    for seed in range(first, last):
        cases = frameplug.run(random_core_building(seed)).cases.values()
        solves.append(max(case["solves"] if case["converged"] else np.inf for case in cases))
        print(f"{seed}: {solves[-1]}", flush=True)
    print(f"{sum(n <= ENOUGH_SOLVES for n in solves)} of {len(solves)}; median {np.median(solves):g} solves")


def slender(first=0, last=20):
    for method in ("strips", "slits"):
        rows = []
        for wall in map(random_slender_wall, range(first, last)):
            found = []
            for mesh in (0.5, 0.25):
                case = frameplug.run(slender_wall(*wall, method=method, mesh=mesh)).cases["all"]
                assert case["converged"], wall
                elastic, sway = (case[s]["walls"]["W"]["top_displacement"][0] for s in ("elastic", "cracked"))
                own = case["walls"]["W"]
                found.append(np.array([sway, own["steel_stress"], own["stiffness_ratio"] * sway / elastic]))
            rows.append([*found[0] / (*plane_sections(*wall), 1), *(found[1] / found[0])[:2]])
        names = ("sway", "steel stress", "stiffness_ratio", "sway, mesh halved", "stress, mesh halved")
        for name, errors in zip(names, np.transpose(rows) - 1, strict=True):
            print(f"{method}, {name}: {errors.min():+.1%} to {errors.max():+.1%}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    {"cores": cores, "slender": slender}[sys.argv[1]](*map(int, sys.argv[2:]))
