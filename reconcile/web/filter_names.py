"""The words in which pages name the search's filters and their values."""

from reconcile.web.browse.formats import FORMATS
from reconcile.web.run_index import RunIndex
from reconcile.web.wording import language_name


def of_filter(index: RunIndex, name: str) -> str:
    """Return the name of a filter. Outside a catalogue, a library is known only as an input file."""
    return "Input" if name == "library" and not index.served.members else name.capitalize()


def of_value(index: RunIndex, name: str, value: str) -> str:
    """Return the words for one value of a filter."""
    match name:
        case "language":
            return language_name(value)
        case "library":
            return index.library_name(value)
        case "format":
            return FORMATS.get(value, value)
        case "year":
            return value.replace("-", "–")
        case "contributor" if value in index.by_uri:
            return index.entities[index.by_uri[value]].label
    return value.capitalize() if name == "kind" else value
