"""Talks to services politely: paced, patient within limits, and never asking the same thing twice."""

from sources.session.failures import Failure, Refusal, Temporary
from sources.session.network import Network
from sources.session.polite import Session

__all__ = ["Failure", "Network", "Refusal", "Session", "Temporary"]
