"""The fixed shares of gross stiffness that the codes give for seismic analysis."""

import numpy as np

from frameplug.model.arrays import Array

WALLS = {"Eurocode 8": 0.5, "ACI 318": 0.35, "ASCE 41": 0.25}
"""For cracked walls."""


def member_factors(code: str, is_column: Array, compression: Array) -> Array:
    """On EI. `compression` is the gravity load over Ag·fc.

    EN 1998-1, 4.3.1(7); ACI 318-19, Table 6.6.3.1.1(a); ASCE 41's table of effective stiffness.
    """
    if code == "Eurocode 8":
        return np.full(len(is_column), 0.5)
    if code == "ACI 318":
        return np.where(is_column, 0.7, 0.35)
    return np.where(is_column, np.interp(compression, (0.1, 0.5), (0.3, 0.7)), 0.3)
