"""The choice of equation solver."""

from frameplug.engine import opensees


def choose_system(solver: str) -> object:
    ops = opensees.commands()
    ops.numberer("RCM")
    ops.system("Mumps")
    return None
