"""Makes one HTTP request, and raises the matching `Failure` for whatever goes wrong with it."""

import math
import re
import time
from collections.abc import Mapping
from email.utils import parsedate_to_datetime
from importlib import metadata
from typing import NamedTuple
from urllib.parse import quote

import requests
from urllib3.exceptions import HTTPError, MaxRetryError, ReadTimeoutError

from sources.session.failures import Failure, NoReply, Refusal, TemporaryFailure, Throttled, Unreachable, duration

LONGEST_PAUSE = 120.0
_CONNECT_TIMEOUT = 3.05
_LARGEST_REPLY = 64 << 20


class HttpResponse(NamedTuple):
    """A response that has been read to its end."""

    status: int
    headers: Mapping[str, str]
    body: bytes


class Transport:
    """A pool of HTTP connections. `direct` bypasses any proxy that the environment names."""

    def __init__(self, contact: str, direct: bool) -> None:
        self._http = requests.Session()
        self._http.trust_env = not direct
        self._http.headers["User-Agent"] = user_agent(contact)

    def send(self, url: str, form: Mapping[str, str] | None, accept: str, timeout: float) -> HttpResponse:
        """GET the URL, or POST the form to it. Redirects are not followed."""
        deadline = time.monotonic() + 3 * timeout
        try:
            with self._http.request(
                "GET" if form is None else "POST",
                url,
                data=form,
                headers={"Accept": accept},
                timeout=(min(_CONNECT_TIMEOUT, timeout), timeout),
                allow_redirects=False,
                stream=True,
            ) as response:
                body = bytearray()
                while chunk := response.raw.read1(1 << 16, decode_content=True):
                    body += chunk
                    if len(body) > _LARGEST_REPLY:
                        raise Failure(f"sent a reply of over {_LARGEST_REPLY >> 20} MB")
                    if time.monotonic() > deadline:
                        raise NoReply("answers too slowly")
                return HttpResponse(response.status_code, response.headers, bytes(body))
        except (requests.ReadTimeout, ReadTimeoutError):
            raise NoReply(f"did not answer within {timeout:.3g} s") from None
        except requests.exceptions.SSLError:
            raise Unreachable("could not be reached securely (its certificate was not accepted)") from None
        except (requests.RequestException, HTTPError) as error:
            if error.args and isinstance(error.args[0], MaxRetryError):
                raise Unreachable("could not be reached") from None
            raise TemporaryFailure("broke off its reply") from None

    def close(self) -> None:
        """Close the connections."""
        self._http.close()


def user_agent(contact: str) -> str:
    """Return the User-Agent header, which names the program and the user's contact address."""
    try:
        version = metadata.version("bf-reconcile")
    except metadata.PackageNotFoundError:
        version = "0"
    about = "; ".join(filter(None, ("authority control for library catalogues", quote(contact, safe="@:/+ ,<>~?=&"))))
    return f"bf-reconcile/{version} ({about})"


def raise_for_status(response: HttpResponse) -> None:
    """Raise the Failure that the status means. 404 and 410 pass, since they answer a query about a record."""
    status, pause = response.status, _retry_after(response.headers)
    if status == 401:
        raise Refusal("wants a key or a password (HTTP 401)")
    if status == 403:
        raise Refusal(f"has blocked this address (HTTP {status}); wait a quarter of an hour or more")
    if status in (429, 503) and pause and pause > LONGEST_PAUSE:
        raise Refusal(f"wants no more requests for {duration(pause)} (HTTP {status})")
    if status == 429:
        raise Throttled("wants fewer requests (HTTP 429)", pause)
    if status >= 500 or status == 408:
        raise TemporaryFailure(f"failed (HTTP {status})", pause if status == 503 else None)
    if status not in (200, 404, 410):
        raise Failure(f"did not accept the request (HTTP {status})")


def pause_for_quota(headers: Mapping[str, str]) -> float:
    """Return the seconds until the next request is welcome, if this reply used up the allowance; else 0."""
    if headers.get("ratelimit-remaining", "").strip() != "0":
        return 0
    reset = _seconds(headers.get("ratelimit-reset", ""))
    return math.inf if reset is None else reset


def _retry_after(headers: Mapping[str, str]) -> float | None:
    value = headers.get("Retry-After") or headers.get("ratelimit-reset") or ""
    try:
        return max(0.0, parsedate_to_datetime(value).timestamp() - time.time())
    except (ValueError, OverflowError):
        return _seconds(value)


def _seconds(text: str) -> float | None:
    return float(text) if re.fullmatch(r"\s*[0-9]{1,12}(\.[0-9]+)?\s*", text) else None
