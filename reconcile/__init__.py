"""Active conversion of BIBFRAME catalogues. The public interface is `enrich`, `revert`, `export` and `measure`."""

from typing import TYPE_CHECKING, Any

from clustering.errors import ReconcileError

if TYPE_CHECKING:
    from reconcile.api import Result, enrich, export, revert
    from reconcile.evaluation.api import Measurement, measure

__all__ = ["Measurement", "ReconcileError", "Result", "__version__", "enrich", "export", "measure", "revert"]
__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    """Import the pipeline on first use, so that `bf-reconcile --help` does not wait for it."""
    if name in ("enrich", "revert", "export", "Result"):
        from reconcile import api

        return getattr(api, name)
    if name in ("measure", "Measurement"):
        from reconcile.evaluation import api as measuring

        return getattr(measuring, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
