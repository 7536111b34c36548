"""Points the paths of a stored run at the folder that holds it now, if that was copied or moved."""

from collections.abc import Callable
from pathlib import Path

import msgspec

from reconcile.model.settings import DEFAULT_WORKSPACE


class _Settings(msgspec.Struct):
    workspace: str = ""


class _Manifest(msgspec.Struct):
    settings: _Settings


def path_reader(manifest: bytes, workspace: Path) -> Callable[[type, str], Path]:
    """Return a hook that decodes the paths of a manifest which was found in `workspace`.

    A path within the folder where the run was made becomes the same path within the folder where it is now.
    """
    made_in, now_in = Path(msgspec.json.decode(manifest, type=_Manifest).settings.workspace), workspace.absolute()
    # Only a workspace with the usual name is known to lie in the folder that it belongs to.
    moved = made_in.name == now_in.name == DEFAULT_WORKSPACE.name and made_in.resolve() != now_in.resolve()

    def read(_: type, name: str) -> Path:
        path = Path(name)
        within = moved and path.is_relative_to(made_in.parent)
        return now_in.parent / path.relative_to(made_in.parent) if within else path

    return read
