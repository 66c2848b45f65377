"""Mends OpenSeesPy 3.7's Linux wheel, whose LAPACK cannot find the BLAS that lies beside it."""

import sys


def preload_blas() -> None:
    if sys.platform != "linux" or sys.version_info >= (3, 12):
        return
    import ctypes
    import importlib.util

    spec = importlib.util.find_spec("openseespylinux")
    bundled = [f"{folder}/lib/libblas.so.3" for folder in (spec and spec.submodule_search_locations) or ()]
    # The system's own comes first: it is faster, and other libraries may count on it.
    for library in ("libblas.so.3", *bundled):
        try:
            ctypes.CDLL(library)
        except OSError:
            continue
        return
