"""A small invented run, and functions that judge its sheet and save it as a spreadsheet would."""

import csv
from pathlib import Path

from clustering.findings import Comparison, Finding
from clustering.pooling import pool
from clustering.records import Agent, Heading, Identifier, Kind
from clustering.text.folding import fold
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.decision import Signature
from reconcile.decisions.storage import load_decisions
from reconcile.model.mentions import Mention, MentionKey
from reconcile.model.resolution import Candidate, Entity, Question, Reason, Resolution, Status
from sources.base import Authority
from sources.outcomes import Match, Method

FILE = Path("decisions.csv")
SHEET = Path("sheet.csv")
BY = Signature("Cataloguing", "checked", "2024-05-06T07:08:09Z")
LC1, LC2, LC3 = (Identifier("lc", f"n0000000{n}") for n in (1, 2, 3))
ALIKE = Comparison.of([Finding("name-agrees", "name agrees", 70)])
SMITH, OTHER_SMITH, TOLSTOY, FORMULA = range(4)


def match(identifier, label):
    authority = Authority(identifier, label, Agent(Kind.PERSON, (Heading(label),), births=("1950",), titles=("Ferns",)))
    return Match(identifier, "names", Method.RULE, ALIKE, authority)


def run(smiths=("0001", "0002", "9912345678901234567"), member=""):
    """Mentions 0 to 2 are one Smith, 3 another, 4 is Tolstoy and 5 a heading that looks like a formula."""
    clusters = [("Smith, John", smiths), ("Smith, J.", ["0004"]), ("Толстой, Лев", ["1E5"]), ("=SUM(A1)", ["a [b]%"])]
    mentions, reasons, entities = [], [], []
    for number, (label, records) in enumerate(clusters):
        members = tuple(range(len(mentions), len(mentions) + len(records)))
        for position, record in zip(members, records, strict=True):
            agent = Agent(Kind.PERSON, (Heading(label),), titles=(f"Book {position}",), years=(1990 + position,))
            key = MentionKey(member, record, Kind.PERSON, fold(label))
            mentions.append(Mention(f"<http://example.org/m{position}>", (key,), label, agent, (0,)))
            reasons.append(Reason(Method.RULE, ALIKE, members[position == members[0]]) if records[1:] else None)
        record = pool([mentions[position].record for position in members])
        links = (match(LC3, "Sum"),) if number == FORMULA else ()
        uri = f"http://example.org/e{number}"
        entities.append(Entity(uri, Kind.PERSON, label, record, members, len(members), Status.REVIEW, links))
    offered = (match(LC1, "Smith, John, 1950-"), match(LC2, "Smith, John (Poet)"))
    questions = (
        Question(SMITH, tuple(Candidate(ALIKE, match=offer) for offer in offered), 3),
        Question(OTHER_SMITH, (Candidate(ALIKE, entity=SMITH),), 1),
        Question(TOLSTOY, (Candidate(ALIKE, entity=FORMULA),), 1),
    )
    return Resolution(("graph.ttl",), tuple(mentions), tuple(reasons), tuple(entities), questions)


def stored_constraints(resolution, path=FILE):
    return constraints_for(load_decisions(path), resolution.mentions)


def cells(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save(path, rows, encoding="utf-8-sig", delimiter=",", title=""):
    with Path(path).open("w", encoding=encoding, errors="replace", newline="") as file:
        file.write(title)
        writer = csv.DictWriter(file, list(rows[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)


def judge(*judgments, path=SHEET, **columns):
    rows = cells(path)
    for row, judgment in zip(rows, judgments, strict=False):
        row.update(judgment=judgment, **columns)
    save(path, rows)


def as_workbook(path, rows):
    import openpyxl

    workbook = openpyxl.Workbook()
    for row in (list(rows[0]), *(row.values() for row in rows)):
        workbook.active.append([float(cell) if cell.isdigit() else cell for cell in row])
    workbook.save(path)


WAYS_TO_SAVE = {
    "semicolons": lambda path, rows: save(path, rows, delimiter=";"),
    "windows-1252": lambda path, rows: save(path, rows, "cp1252"),
    "utf-16 with tabs": lambda path, rows: save(path, rows, "utf-16", "\t"),
    "xlsx": as_workbook,
    "sorted": lambda path, rows: save(path, rows[::-1]),
    "columns moved": lambda path, rows: save(path, [{"Mine": "x"} | dict(reversed(row.items())) for row in rows]),
    "title": lambda path, rows: save(path, rows, title="Review, spring\r\n\r\n"),
}
