"""What a check can find."""

from dataclasses import dataclass
from enum import StrEnum


class Fault(StrEnum):
    """A kind of fault, in the words of the report."""

    NO_TITLE = "no preferred title"
    NO_CREATOR = "no creator"
    NO_LANGUAGE = "no language"
    NO_CONTENT_TYPE = "no content type"
    GENERIC_UNIFORM_TITLE = "generic uniform title"
    CONSTANT_008 = "constant 008"
    EXAMPLE_URI = "URI on example.org"


REMEDIES = {
    Fault.NO_TITLE: "Add a 245. Without one the Work cannot be matched.",
    Fault.NO_CREATOR: "Add a 1XX, unless the work is anonymous, a compilation, a serial or a film.",
    Fault.NO_LANGUAGE: "Code 008/35-37 or 041. Language tells a translation from its original.",
    Fault.NO_CONTENT_TYPE: "Add a 336, or correct leader/06. It tells a reading or a film from the text.",
    Fault.GENERIC_UNIFORM_TITLE: "The 130 or 240 names no one work. Add a date, number or part, or remove it.",
    Fault.CONSTANT_008: "The 008 seems copied from a template, so its date and language are not to be trusted.",
    Fault.EXAMPLE_URI: "Convert again with --base-uri.",
}


@dataclass(frozen=True, slots=True)
class Flag:
    """One fault of one record."""

    node: str
    """The record's Work, as N-Triples writes it."""
    fault: Fault
    detail: str = ""
