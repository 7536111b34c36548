"""Names the format of a publication as a reader would, from its content, its carrier and its mode of issuance."""

from clustering.records import Instance, Work

FORMATS = {
    "book": "Printed book", "ebook": "E-book", "online": "Online", "audiobook": "Spoken recording",
    "music": "Music recording", "score": "Score", "video": "Video", "map": "Map", "image": "Image",
    "serial": "Serial", "microform": "Microform", "manuscript": "Manuscript", "braille": "Braille",
    "software": "Software or data", "object": "Object", "audio": "Sound recording",
}  # fmt: skip
_BY_CONTENT = {
    "spw": "audiobook", "prm": "music", "snd": "audio", "ntm": "score", "tcm": "score", "tdi": "video", "tdm": "video",
    "cri": "map", "crd": "map", "crf": "map", "sti": "image", "tct": "braille", "cop": "software", "cod": "software",
    "tdf": "object",
}  # fmt: skip
# The first letter of an RDA carrier's code is its medium.
_BY_MEDIUM = {"h": "microform", "s": "audio", "v": "video", "m": "video"}


def formats_of(record: Instance | Work) -> list[str]:
    """Return the keys in `FORMATS` that apply.

    >>> formats_of(Instance(content_types=("sti", "txt"), carriers=("nc",)))
    ['book']
    >>> formats_of(Instance(content_types=("spw",), carriers=("cr",)))
    ['audiobook', 'online']
    """
    carriers = record.carriers if isinstance(record, Instance) else ()
    media = {carrier[0] for carrier in carriers if len(carrier) == 2}
    found = {_BY_CONTENT[code] for code in record.content_types if code in _BY_CONTENT}
    # An illustrated book is coded as text and image, and is still a book.
    found -= {"image", "map"} if "txt" in record.content_types else set()
    found |= {_BY_MEDIUM[medium] for medium in media & _BY_MEDIUM.keys() if medium == "h" or not found}
    found |= {"serial"} if "serl" in record.issuances else set()
    found |= {"manuscript"} if record.manuscript else set()
    if not found and "txt" in record.content_types:
        found = {"ebook" if "c" in media and "n" not in media else "book"}
    return sorted(found | ({"online"} if "cr" in carriers else set()))
