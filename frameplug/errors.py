"""The errors that a user can act on."""


class FrameplugError(Exception):
    """Base of every error that frameplug raises on purpose."""


class InputError(FrameplugError, ValueError):
    """Bad input. Each of `problems` names the place, the value and the remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class UnstableError(FrameplugError):
    """The structure is a mechanism, or a solve left it out of equilibrium."""


class EngineError(FrameplugError):
    """OpenSeesPy cannot load, or did not do what it was told."""
