"""The findings about an identifying element that differs, at any level. Each is shown with both values.

They are doubts. Where `clustering.differences` knows that the difference settles the matter, it makes them vetoes.
"""

from clustering.findings import Finding


def _differs(element: str) -> Finding:
    return Finding(f"unexplained-{element.replace(' ', '-')}", f"{element} differs", doubt=True)


# Agents
ATTRIBUTION = _differs("attribution")
ADDITION = _differs("addition to the name")
GENERATION = _differs("generation or numeral")
BODY_QUALIFIER = _differs("qualifier")

# Works and Opuses
TITLE = _differs("title")
YEAR_UNDER_A_NAME = _differs("year of a book titled with a name")
STATEMENT = _differs("statement of responsibility")
PAGINATION = _differs("number of pages")
CREATOR = _differs("name of the creator")
PERFORMERS = _differs("note on the performers")
EDITION = _differs("edition")
VOLUME = _differs("volume")
SERIES = _differs("series")
SERIES_NUMBER = _differs("number in the series")
PLACE_IN_HOST = _differs("place in the host item")
EVENT_DATE = _differs("date of the sale or event")
EVENT = _differs("sale or event")
OTHER_NUMBER = _differs("sale or other number")
REPORT_NUMBER = _differs("report number")
PERIOD = _differs("period")
AREA = _differs("area covered")
THESIS = _differs("thesis")
MUSIC_NUMBER = _differs("opus or thematic number")
MUSIC_FORMAT = _differs("format of the music")
KEY = _differs("key")
MEDIUM = _differs("medium of performance")
CONTENTS = _differs("table of contents")
NOTE = _differs("figure in a note")
DESCRIPTION = _differs("word in a note or variant title")

# Instances
UNREAD_DATE = _differs("date of publication")
ONLINE_EXTENT = _differs("kind of extent")
STOCK_NUMBER = _differs("stock or plate number")
PLATFORM = _differs("platform or format")
