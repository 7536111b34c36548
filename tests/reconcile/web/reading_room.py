"""An invented catalogue of two libraries, with what readers look for: series, subjects, numbers and other scripts."""

from pathlib import Path

from reconcile.catalogue import build_catalogue
from tests.marc_records import fixed_field, record, save

BASE = "https://id.example.org/data/"
QUILL = "100  1\\$aQuill, Ada,$d1931-2004."
LINDQVIST = "100  1\\$aLindqvist, Ebba,$d1902-1977."
HADDAD = "$1http://www.wikidata.org/entity/Q880077"
SLUSSEN = "$1http://www.wikidata.org/entity/Q880078"


def book(number, year, language, *fields, publisher="Harbour Press"):
    imprint = f"264  \\1$aLeith :$b{publisher},$c{year}."
    described = sorted([*fields, imprint, "300  \\\\$a225 pages"], key=lambda field: field[:3])
    return record(f"001  {number}", fixed_field(str(year), language), *described)


def in_series(volume):
    return f"490  1\\$aThe harbour classics,$x0317-8471 ;$v{volume}", f"830  \\0$aHarbour classics ;$v{volume}."


TIDES = QUILL, "245  10$aTides of the estuary.", "020  \\\\$a9780306406157"
NORTH = [
    book(
        "n1", 1990, "eng", *TIDES, "010  \\\\$asn 90012345", "035  \\\\$a(OCoLC)ocm00765432", *in_series("v. 12"),
        "650  \\0$aSalt marsh ecology$zEngland.", "776  08$iebook version :$z9781234567903",
        "856  41$3Sample$uhttps://north.example.org/samples/n1",
    ),
    book(
        "n2", 1975, "eng", QUILL, "245  14$aThe X.Y.Z. letters.", *in_series("no. 2"), "490  0\\$aPocket post ;$v40",
        "700  1\\$aOkonedo, Bertram,$d1948-$ewriter of preface.", publisher="Gull Books",
    ),
    book("n3", 1950, "swe", LINDQVIST, f"240  10$aSlussen{SLUSSEN}", "245  10$aSlussen."),
    book(
        "n 4/a", 1961, "ara", f"100  1\\$6880-01$aḤaddād, Samīr,$d1940-{HADDAD}",
        "245  13$6880-02$aal-Madīnah al-baʻīdah :$briwāyah.", "880  1\\$6100-01/(3/r$aحداد، سمير،$d1940-",
        "880  12$6245-02/(3/r$aالمدينة البعيدة :$bرواية.",
    ),
    book("n5", 1982, "chi", "245  00$6880-01$aHong lou meng yan jiu.", "880  00$6245-01/$1$a紅樓夢研究."),
    book("n6", 1971, "ger", "100  1\\$aMüller, J. R.,$d1920-", "245  10$aÜber Brücken.", *in_series("IX")),
    book("n7", 1999, "fre", "245  02$aL'estuaire.", "600  10$aQuill, Ada,$d1931-2004.", "630  00$aBeowulf."),
    book("n8", 2001, "eng", "245  00$aTides.", "650  \\7$aSalt marsh ecology$zEngland.$2fast"),
    book("n9", 1963, "eng", f"100  1\\$aHaddad, Sameer{HADDAD}", "245  10$aRoads.", "700  12$aCox, B.$tInside story."),
]  # fmt: skip
SOUTH = [
    book("s1", 1990, "eng", *TIDES),
    book(
        "s2", 1988, "eng", "041  1\\$aeng$hswe", LINDQVIST, f"240  10$aSlussen.$lEnglish{SLUSSEN}",
        "245  14$aThe lock keeper /$cEbba Lindqvist ; translated by Imogen Halloran.",
        "700  1\\$aHalloran, Imogen,$d1955-$4trl",
    ),
    book(
        "s3", 2010, "ger", "041  1\\$ager$hswe", LINDQVIST, "240  10$aSlussen.$lGerman",
        "245  14$aDie Schleuse /$cdeutsch von Traudl Amsel.", "338  \\\\$aonline resource$bcr$2rdacarrier",
    ),
    book("s4", 1940, "eng", "100  1\\$aMarsh, Tobias,$d1900-1980.", "240  10$aEbb and flow", "245  10$aEbb & flow."),
]  # fmt: skip


def build(folder: Path) -> Path:
    members = ""
    for id, records in ("north", NORTH), ("south", SOUTH):
        save(folder / f"{id}.mrk", records)
        members += f'[[members]]\nid = "{id}"\nname = "{id.title()} Library"\nfiles = ["{id}.mrk"]\n'
    (toml := folder / "catalogue.toml").write_text(f'name = "Coast"\nbase_uri = "{BASE}"\nsources = []\n{members}')
    build_catalogue(toml, offline=True)
    return toml
