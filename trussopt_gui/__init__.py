"""Draw a truss, decompose it, and explore its Pareto front.

The names in `__all__` are the public API. Every module inside the package is internal.
"""
# ruff: noqa: F403, F405

from typing import TYPE_CHECKING

from trussopt_gui.version import __version__

__all__ = [
    "Analysis",
    "Design",
    "InfeasibleError",
    "InputError",
    "MechanismError",
    "Model",
    "Options",
    "Progress",
    "Result",
    "SaveError",
    "TrussError",
    "__version__",
    "analyze",
    "build",
    "design_model",
    "load",
    "optimize",
    "save",
    "with_defaults",
]

if TYPE_CHECKING:
    from trussopt_gui.api import *
else:

    def __getattr__(name: str) -> object:
        """Import on first use, so that the command line and worker processes start quickly."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from trussopt_gui import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
