"""ETABS's text files, `.e2k` and `.$et`, as the keys of a model file."""

import os
from pathlib import Path


def is_etabs(path: object) -> bool:
    return isinstance(path, str | os.PathLike) and Path(path).suffix.lower() in (".e2k", ".$et")
