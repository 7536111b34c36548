"""Makes HTTP requests to the web services: paced, retried within limits, and cached."""

from sources.session.failures import Failure, Refusal, TemporaryFailure
from sources.session.network import Network
from sources.session.service_session import Session

__all__ = ["Failure", "Network", "Refusal", "Session", "TemporaryFailure"]
