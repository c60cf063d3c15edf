"""Outage logs in, ranked reliability reports out.

The names in ``__all__`` are the whole Python interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from awaria.errors import AwariaError

if TYPE_CHECKING:
    from awaria.analysis.systems import evaluate_system
    from awaria.fitting.counts import fit_counts
    from awaria.fitting.lifetimes import fit_lifetimes
    from awaria.workspace import Workspace

__version__ = "0.1.0"
__all__ = ["AwariaError", "Workspace", "evaluate_system", "fit_counts", "fit_lifetimes"]

# Imported on first use, so that `awaria --help` and `awaria sql` load no pandas or SciPy.
_HOMES = {
    "Workspace": "awaria.workspace",
    "evaluate_system": "awaria.analysis.systems",
    "fit_counts": "awaria.fitting.counts",
    "fit_lifetimes": "awaria.fitting.lifetimes",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'awaria' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
