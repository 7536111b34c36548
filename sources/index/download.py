"""Downloads LC's dumps, resuming where an earlier attempt stopped."""

import os
import re
import time
from contextlib import suppress
from email.utils import formatdate, parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path

import requests
import urllib3

from clustering.errors import OutputError, ReconcileError
from sources.config import Config
from sources.index.locking import sole_writer
from sources.progress import SILENT, Progress
from sources.session.transport import user_agent

DUMPS = {
    "lc-names": "authorities/names.madsrdf.jsonld.gz",
    "lc-hubs": "resources/hubs.bibframe.jsonld.gz",
    "lc-subjects": "authorities/subjects.madsrdf.jsonld.gz",
    "lc-genres": "authorities/genreForms.madsrdf.jsonld.gz",
    "lc-links": "externallinks.nt.zip",
}
_MAGIC = {".gz": b"\x1f\x8b", ".zip": b"PK"}
_FRUITLESS_ATTEMPTS = 3
_MOST_ATTEMPTS = 50
_CHUNK = 1 << 16
_RANGE = re.compile(r"bytes (\d+)-\d+/(\d+)")


class _InterruptedError(Exception):
    """Another attempt may do better."""


class _Transfer:
    """The download of one file, by way of a `.part` file beside it."""

    def __init__(self, url: str, target: Path, http: requests.Session, timeout: float, progress: Progress) -> None:
        self.url, self.target, self.http, self.timeout, self.progress = url, target, http, timeout, progress
        self.part = target.with_name(target.name + ".part")
        self.edition_file = target.with_name(target.name + ".part-of")
        """Holds the ETag or the date of the edition that the part belongs to, so that two are never joined."""

    @property
    def bytes_kept(self) -> int:
        return self.part.stat().st_size if self.part.exists() and self.edition_file.exists() else 0

    def attempt(self) -> bool:
        """Make one request, and return whether a newer file was fetched."""
        headers = {}
        if self.bytes_kept and (edition := re.sub(r"[^ -~]", "", self.edition_file.read_text("latin-1")).strip()):
            headers = {"Range": f"bytes={self.bytes_kept}-", "If-Range": edition}
        elif self.target.exists():
            headers = {"If-Modified-Since": formatdate(self.target.stat().st_mtime, usegmt=True)}
        with self.http.get(self.url, headers=headers, stream=True, timeout=self.timeout) as reply:
            if reply.status_code == HTTPStatus.NOT_MODIFIED and self.target.exists():
                return False
            self._receive(reply, *self._extent(reply))
        with self.part.open("rb") as file:
            is_archive = file.read(2) == _MAGIC[self.target.suffix]
        if not is_archive:
            self._discard_part()
            kind = "zip" if self.target.suffix == ".zip" else "gzip"
            raise ReconcileError(
                f"{self.url}: the reply is not a {kind} file. Open the address in a browser to see why."
            )
        with suppress(ValueError, OverflowError):
            published = parsedate_to_datetime(reply.headers.get("Last-Modified", "")).timestamp()
            os.utime(self.part, (published, published))
        self.part.replace(self.target)
        self._discard_part()
        return True

    def _extent(self, reply: requests.Response) -> tuple[int, int | None]:
        """Return where in the file the reply starts, and the file's size."""
        status = reply.status_code
        if status == HTTPStatus.OK:
            length = reply.headers.get("Content-Length", "")
            return 0, int(length) if length.isdecimal() else None
        if status in (HTTPStatus.PARTIAL_CONTENT, HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE):
            extent = _RANGE.fullmatch(reply.headers.get("Content-Range", ""))
            if extent and int(extent[1]) == self.bytes_kept and (not self.bytes_kept or self._is_same_edition(reply)):
                return self.bytes_kept, int(extent[2])
            self._discard_part()
            raise _InterruptedError("the server could not resume")
        if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            raise _InterruptedError(f"the server answered {status}")
        raise ReconcileError(
            f"{self.url}: the server answered {status} {reply.reason}. "
            "Try later, or fetch the file from https://id.loc.gov/download/ with a browser."
        )

    def _is_same_edition(self, reply: requests.Response) -> bool:
        return _edition(reply) in ("", self.edition_file.read_text("latin-1"))

    def _receive(self, reply: requests.Response, start: int, size: int | None) -> None:
        with (
            self.part.open("ab" if start else "wb") as file,
            self.progress.step(f"Downloading {self.target.name} (bytes)", size) as advance,
        ):
            if not start:
                self.edition_file.write_text(_edition(reply), "latin-1")
            advance(start)
            for chunk in reply.raw.stream(_CHUNK, decode_content=False):
                file.write(chunk)
                advance(len(chunk))
        if size is not None and self.bytes_kept != size:
            raise _InterruptedError("the connection closed early")

    def _discard_part(self) -> None:
        self.part.unlink(missing_ok=True)
        self.edition_file.unlink(missing_ok=True)


def _edition(reply: requests.Response) -> str:
    """Return what identifies this edition of the file: its ETag, unless that is weak, or else its date."""
    etag = reply.headers.get("ETag", "")
    return etag if etag.startswith('"') else reply.headers.get("Last-Modified", "")


def download(dump: str, folder: Path, config: Config, progress: Progress = SILENT) -> tuple[Path, bool]:
    """Fetch one of `DUMPS` into the folder. Return its path, and False if the copy there was already the newest."""
    service = config.services["loc"]
    url = f"{service.url.rstrip('/')}/download/{DUMPS[dump]}"
    target = folder / url.rpartition("/")[2]
    with sole_writer(target, progress), requests.Session() as http:
        http.trust_env = not service.is_local
        http.headers.update({"User-Agent": user_agent(config.contact), "Accept-Encoding": "identity"})
        transfer = _Transfer(url, target, http, 3 * config.timeout, progress)
        fruitless = 0
        for _ in range(_MOST_ATTEMPTS):
            try:
                before = transfer.bytes_kept
                return target, transfer.attempt()
            except _InterruptedError as error:
                reason = str(error)
            except (requests.RequestException, urllib3.exceptions.HTTPError):
                reason = "the connection failed"
            except OSError as error:
                raise OutputError(
                    f"{target}: could not be written ({error.strerror}). Free some space or choose another folder."
                ) from None
            fruitless = 0 if transfer.bytes_kept > before else fruitless + 1
            if fruitless == _FRUITLESS_ATTEMPTS:
                break
            time.sleep(config.interval(service) * (1 + fruitless))
    kept = f" {transfer.bytes_kept:,} bytes are kept, and it will go on from there." if transfer.bytes_kept else ""
    raise ReconcileError(f"{url}: {reason}. Check the network, and run the command again.{kept}")
