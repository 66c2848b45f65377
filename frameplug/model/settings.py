"""The choices that steer an analysis."""

from frameplug.model.arrays import value_record


@value_record
class Settings:
    method: str = "averaged"
    dowel_law: str = "anchor"
    interlock: bool = False
    tolerance: float = 0.001
    duration: str = "short"
    max_solves: int = 200
    stations: int = 13
    slice_ratio: float = 0.1
    """The `dowel` method's slice, as a share of the depth."""
    gj_factor: float | None = None
    """A fixed share of the gross GJ for every concrete member, in place of the torsion laws."""
    solver: str = "auto"
    gamma_c: float = 1.5
    gamma_s: float = 1.15
    alpha_cc: float = 1.0
    shear_deformation: bool = False
    """Whether concrete members deform in shear in every case, and not only when cracked in seismic ones."""
    centre_lines: bool = False
    """Whether parts are bare centre lines, as in another program's model: columns meet slabs at points, and
    what misses a wall's centre line is not refused."""
