"""Measuring the matching on the labels that a catalogue holds."""

import json
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest
from msgspec.structs import asdict
from rdflib import Graph

import reconcile
from clustering.records import Agent, Identifier, Kind
from reconcile.evaluation.agreement import Tally, estimate
from reconcile.evaluation.own_labels import Described, agent_label, publication_labels
from reconcile.evaluation.trials import open_trials
from reconcile.extract.stage import extract
from reconcile.model.settings import Settings
from reconcile.read.inputs import find_inputs
from reconcile.read.stage import read_inputs
from sources.progress import SILENT
from tests.marc_records import book, needs_converter, save, table
from tests.reconcile.evaluation.catalogues import LC, Entry, authors, lccn, person, title, write, write_authorities


def measure(entries, **options):
    return reconcile.measure(write(entries), offline=True, **options).for_scripts()


def shares(figures):
    return figures["labelled"], figures["precision"], figures["recall"]


@contextmanager
def hidden(path, sample=1000):
    with open_trials([path], Settings(offline=True), SILENT, sample) as trials:
        yield trials


def copies(count, first=0):
    """Two records of each publication."""
    return [Entry(person(n), title(n), oclc=str(7000000 + n)) for n in range(first, first + count) for _ in "ab"]


def formats(count, link="(OCoLC){oclc}"):
    """A printed book, and an online one whose 776 names it."""
    printed = [Entry(person(n), title(n), oclc=str(7000000 + n)) for n in range(count)]
    return printed + [
        replace(entry, oclc=f"8{entry.oclc}", carrier="cr", other_format=link.format(oclc=entry.oclc, id=f"r{n}"))
        for n, entry in enumerate(printed)
    ]


def test_the_command_prints_the_figures_and_writes_a_page_and_a_sheet(cli):
    write([*authors(15), *copies(20, first=100), Entry("<b>Quill</b>, Ada", title(300), lccn(0))])
    figures = json.loads(cli("measure", "catalogue.ttl", "--offline", "--json").out)
    assert shares(figures["works"]) == shares(figures["instances"]) == (40, 1, 1)
    assert shares(figures["links"]) == (0, None, None)
    assert figures["agents"]["labelled"] == 46
    assert figures["agents"]["recall_interval"][0] < figures["agents"]["recall"] < 1
    assert set(figures["agents"]["by_strictness"]) == {"lenient", "normal", "strict"}
    [row] = table("disagreements.csv")
    assert (row["disagreement"], row["label"]) == ("kept apart, but labelled as one", "LC n90000000")
    page = Path("measure.html").read_text(encoding="utf-8")
    assert "Precision against recall for works" in page
    assert "&lt;b&gt;Quill" in page and "<b>Quill" not in page
    assert "well-kept records" in cli("measure", "catalogue.ttl", "--offline").out


def test_too_few_labels_give_no_figure(cli):
    run = cli("measure", write(authors(4)), "--offline")
    assert "Agents                     12  no figure               no figure\n  Too few labels." in run.out
    assert "This input has 12, for 4 entities." in run.out and "This input has none." in run.out
    assert "No authority source was asked" in run.out


def test_the_notes_on_a_table_of_labels_speak_of_the_table(cli, examples):
    folder = examples / "namesakes"
    run = cli("measure", folder / "graph.ttl", "--labels", folder / "labels.csv", "--offline")
    assert "the table labels only agents." in run.out and "OCLC" not in run.out and "$0" not in run.out
    assert '"No figure" means too few labels.' in run.out


def test_a_label_names_no_oclc_number_that_a_record_lacks():
    def described(*numbers):
        return Described((), tuple(Identifier("oclc", number) for number in numbers), (), (), frozenset())

    records = described("1"), described("2"), described("3", "4"), described("4"), described("5")
    works, instances = publication_labels(dict(enumerate((*records, described("5", "6"), described("6")))), [(0, 1)])
    assert [one.value for one in works.values()] == ["linked group 0"] * 2 + ["OCLC 4"] * 2 + ["linked group 4"] * 3
    assert [one.value for one in instances.values()] == ["OCLC 1", "OCLC 2", "OCLC 4", "OCLC 4"] + [
        "linked group 4"
    ] * 3


def test_the_matching_sees_what_it_would_in_a_catalogue_without_the_labels():
    entries = [*authors(3), *formats(3), Entry(person(0).replace("1900-", "1900-1980"), title(50), lccn(0))]
    entries[0] = replace(entries[0], oclc="5550001", note="Reproduces OCLC 5550001.")
    bare = [replace(entry, authority="", oclc="", other_format="", note="") for entry in entries]
    with hidden(write(bare, "bare.ttl")) as trials:
        runner = trials.runner
        files = find_inputs([Path("bare.ttl")], runner.workspace.scratch)
        inputs = read_inputs(files, runner.workspace, runner.settings, runner.executor, SILENT)
        extracted = list(extract(runner.workspace, inputs, runner.executor))
        expected = list(trials.labelled.mentions)
    # Hiding makes each agent's evidence anew, and must make what extraction does.
    assert [asdict(each.record) for each in expected if isinstance(each.record, Agent)] == [
        asdict(each.record) for each in extracted if isinstance(each.record, Agent)
    ]
    with hidden(write(entries)) as trials:
        seen = list(trials.labelled.mentions)
    assert not any(secret in repr(seen) for secret in ("n9000", "700000", "5550001", "id.loc.gov", "otherphysical"))
    # A graph does not say which of the first author's records had the fuller dates.
    ours, theirs = ([each.record for each in side if "1900-" not in repr(each)] for side in (seen, expected))
    assert len(seen) == len(expected) and len(ours) > 20
    assert [replace_nodes(record) for record in ours] == [replace_nodes(record) for record in theirs]


def replace_nodes(record):
    fields = asdict(record)
    contributors = [each._replace(agent="") for each in fields.get("contributors", ())]
    return fields | {"contributors": contributors, "works": ()}


def test_what_only_a_label_joins_is_missed():
    strangers = [Entry(person(n), title(n), lccn(n // 2), oclc=str(7000000 + n // 2)) for n in range(40)]
    figures = measure(strangers)
    assert [figures[level]["recall"] for level in ("agents", "works", "instances")] == [0, 0, 0]


@needs_converter
def test_each_marc_record_keeps_its_own_spelling_and_loses_its_numbers():
    forms = "Melville, Herman,$d1819-1891", "Melville, Herman,$d1819-1891", "Melvill, German"
    links = "776  08$iPrint version:$tTypee$w(OCoLC)4440001.", "035  \\\\$a(OCoLC)4440001", "010  \\\\$a85001234"
    records = [book(f"b{n}", "Typee", links[n], author=f"{form}$0{LC}n79006936") for n, form in enumerate(forms)]
    with hidden(save("records.mrc", records)) as trials:
        seen, labels = list(trials.labelled.mentions), trials.labelled.labels
    names = [each.label for each in seen if isinstance(each.record, Agent)]
    assert names == ["Melville, Herman, 1819-1891", "Melville, Herman, 1819-1891", "Melvill, German"]
    assert not any(secret in repr(seen) for secret in ("79006936", "4440001", "85001234", "otherphysical"))
    assert (len(labels["agents"]), len(labels["works"])) == (3, 2)


def test_planted_false_merges_lower_the_precision():
    namesakes = [Entry(person(n), title(200 + n), lccn(100 + n)) for n in range(5)]
    twins = [replace(entry, oclc=f"9{entry.oclc}") for entry in copies(5, first=50)]
    sound = [*authors(15), *copies(20, first=50)]
    before, after = measure(sound), measure([*sound, *namesakes, *twins], sheet="sheet.csv")
    assert [before[level]["precision"] for level in ("agents", "works", "instances")] == [1, 1, 1]
    assert [after[level]["precision"] for level in ("agents", "works", "instances")] == [0.75, 0.5556, 0.5556]
    merged = Counter(row["level"] for row in table("sheet.csv") if row["disagreement"].startswith("merged"))
    assert merged == {"agents": 5, "works": 5, "instances": 5}


@pytest.mark.parametrize("link", ["(OCoLC){oclc}", "{id}", "(Local){id}."])
def test_a_776_labels_one_work_in_two_instances(link):
    figures = measure(formats(20, link))
    assert shares(figures["works"]) == (40, 1, 1)
    assert shares(figures["instances"]) == (40, None, None)


def test_a_number_of_another_system_is_no_link():
    entries = [Entry(person(n), title(n), other_format=f"(Other)r{n + 1}") for n in range(4)]
    assert measure(entries)["works"]["labelled"] == 0


def test_identifiers_in_two_files_say_nothing_of_each_other():
    path = write([*authors(15), Entry(person(0), title(99), "elsewhere")])
    text = path.read_text().replace(f"{LC}elsewhere", "http://viaf.org/viaf/77").replace("$0(DLC)elsewhere", "")
    path.write_text(text)
    assert shares(reconcile.measure(path, offline=True).for_scripts()["agents"]) == (46, 1, 1)


def test_the_subject_number_of_a_subdivided_name_is_no_label():
    assert agent_label(Agent(Kind.ORGANIZATION, identifiers=(Identifier("lcsh", "sh85140982"),))) is None
    assert agent_label(Agent(Kind.FAMILY, identifiers=(Identifier("lcsh", "sh85036006"),))) == ("lcsh", "sh85036006")


def test_a_refused_identifier_is_no_label(cli):
    cli("enrich", write(authors(15)), "--offline")
    assert cli("review", "decide", "not-link", person(0), LC + lccn(0)).code == 0
    assert measure(authors(15))["agents"]["labelled"] == 42


def test_a_link_is_missed_only_if_the_sources_hold_its_authority():
    held = [(lccn(n), person(n)) for n in range(12)]
    held += [(lccn(12), "Quill, Ada"), (lccn(900), person(13))]
    figures = measure(authors(20), authorities=write_authorities(held), sheet="sheet.csv")
    assert shares(figures["links"]) == (60, round(12 / 13, 4), round(12 / 13, 4))
    rows = {row["disagreement"]: (row["label"], row["other_label"]) for row in table("sheet.csv")}
    assert rows == {"linked to another authority": ("LC n90000013", "LC n90000900"), "not linked": ("LC n90000012", "")}


def test_the_figures_are_broken_down_by_material_and_script():
    cyrillic = str.maketrans("abdefgiklmnoprstuvzBDFGKLMNPRTV", "абдефгиклмнопрстувзБДФГКЛМНПРТВ")
    serials = [replace(entry, name=entry.name.translate(cyrillic), serial=True) for entry in authors(25)[45:]]
    agents = measure([*authors(15), *serials[:6]])["agents"]
    assert {name: shares(each) for name, each in agents["by_script"].items()} == {
        "Latin": (45, 1, 1),
        "Cyrillic": (6, None, None),
    }
    assert {name: each["labelled"] for name, each in agents["by_material"].items()} == {"books": 45, "serials": 6}


def test_a_sample_keeps_namesakes_and_partners_together():
    namesakes = [Entry(person(n), title(400 + n), lccn(100 + n)) for n in range(60)]
    with hidden(write([*authors(60, books=2), *namesakes, *copies(40, first=200)]), sample=100) as trials:
        labelled = trials.labelled
        names = Counter(labelled.mentions[position].label for position in labelled.labels["agents"])
    assert (labelled.records, 60 < labelled.sampled < 140) == (260, True)
    assert 10 < len(names) < 40 and set(names.values()) == {3}
    assert set(Counter(labelled.labels["works"].values()).values()) == {2}


def test_one_huge_cluster_does_not_decide_the_figure():
    pairs = [Tally((1, 2), 0, 1, 1)] * 45
    assert estimate([*pairs, Tally(range(1000), 499500, 499500, 45)]).value == 0.5


def test_the_last_run_and_the_input_are_left_alone(cli):
    path = write(authors(2))
    cli("enrich", path, "--offline")
    before = Path(".bf-reconcile/run.json").read_bytes()
    assert cli("measure", write(authors(3), "other.ttl"), "--offline").code == 0
    assert Path(".bf-reconcile/run.json").read_bytes() == before
    assert cli("explain", person(0)).code == 0
    assert "is also an input" in cli("measure", path, "--offline", "--sheet", path).err


def test_python_takes_a_graph_and_gives_tables():
    found = reconcile.measure(Graph().parse(write(authors(15))), offline=True)
    overall = found.figures.query("by == 'all'").set_index("level")
    assert overall.precision["agents"] == 1 and overall.precision.isna().sum() == 3
    assert found.disagreements.empty and not Path("measure.html").exists()
    with pytest.raises(reconcile.ReconcileError, match="sample 0"):
        reconcile.measure("catalogue.ttl", sample=0)


@pytest.mark.parametrize(
    ("text", "message"),
    [("uri,agent\nhttp://elsewhere.example/1,a\n", "none of its nodes"), ("uri,opus\nx:1,a\n", "one of agent, work")],
)
def test_labels_that_do_not_fit_are_refused(cli, text, message):
    Path("labels.csv").write_text(text)
    assert message in cli("measure", write(authors(1)), "--offline", "--labels", "labels.csv").err
