"""Active conversion of BIBFRAME catalogues. The public interface is `enrich`, `Result` and `ReconcileError`."""

from typing import TYPE_CHECKING, Any

from clustering.errors import ReconcileError

if TYPE_CHECKING:
    from reconcile.api import Result, enrich, revert

__all__ = ["ReconcileError", "Result", "__version__", "enrich", "revert"]
__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    """Import the pipeline on first use, so that `bf-reconcile --help` does not wait for it."""
    if name in ("enrich", "revert", "Result"):
        from reconcile import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
