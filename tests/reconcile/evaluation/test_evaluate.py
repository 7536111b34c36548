import json
from pathlib import Path

import pytest

MAPPING = """\
local_uri,file,kind,label,uri,opus_uri,authority_uris,status
x:a,g.ttl,person,Ann,x:1,x:o,http://id.loc.gov/rwo/agents/n79006936 http://viaf.org/viaf/1,linked
x:b,g.ttl,person,Bea,x:1,x:o,http://id.loc.gov/rwo/agents/n79006936,linked
x:c,g.ttl,person,Cy,x:1,x:o,http://viaf.org/viaf/2,linked
x:d,g.ttl,person,Di,x:d,x:o,,unmatched
"""


@pytest.fixture
def run(cli):
    def run(gold, *options, mapping=MAPPING):
        Path("mapping.csv").write_text(mapping)
        Path("gold.tsv").write_text(gold.replace(" ", "\t"))
        return cli("evaluate", "mapping.csv", "gold.tsv", *options)

    return run


def test_clusters_are_scored_by_pairs_and_by_nodes(run):
    report = json.loads(run("uri agent\nx:a p\nx:b p\nx:c q\nx:d q\n", "--json", "--errors").out)
    assert (report["precision"], report["recall"], report["f1"]) == (0.3333, 0.5, 0.4)
    assert report["b3"] == {"precision": 0.6667, "recall": 0.75, "f1": 0.7059}
    assert [(mistake["kind"], mistake["nodes"]) for mistake in report["mistakes"]] == [
        ("false merge", ["x:a", "x:c"]),
        ("missed merge", ["x:c", "x:d"]),
    ]


def test_an_opus_is_read_from_its_own_column(run):
    assert "precision 1.000, recall 1.000" in run("uri opus\nx:a p\nx:d p\n").out


def test_links_are_judged_in_the_labelled_file_under_any_spelling(run):
    lc = "https://id.loc.gov/authorities/names/n"
    gold = f"uri authority\nx:a {lc}79006936\nx:b \nx:c \nx:d {lc}80000001\nx:gone {lc}80000002\n"
    result = run(gold, "--errors")
    assert "precision 0.500, recall 0.333" in result.out
    assert "False link: Bea: should be unlinked" in result.out
    assert "neither merged nor linked: 1" in result.out


def test_a_pair_with_an_absent_node_fails(run):
    gold = "left expect right\nx:a same x:b\nx:a same x:d\nx:a Different x:d\nx:a different x:gone\n"
    report = json.loads(run(gold, "--json").out)
    assert (report["same"], report["different"]) == ([1, 2], [1, 2])


@pytest.mark.parametrize(
    ("gold", "message"),
    [
        ("uri agent\n", "no labels"),
        ("name colour\nx:a p\n", "not a table of labels"),
        (MAPPING, "The mapping comes first"),
        ("uri agent work\nx:a p q\n", "agent and work each hold labels"),
        ("uri agent\nx:a p\nx:b \n", "row 3: the agent is empty"),
        ("uri agent\nx:a p\nx:a q\n", "row 3: x:a has another label"),
        ("uri authority\nx:a none\n", "row 2"),
        ("left right expect\nx:a x:b maybe\n", "row 2"),
        ("uri agent\ny:a p\n", "none of its nodes"),
    ],
)
def test_faulty_labels_are_refused_with_their_place(run, gold, message):
    result = run(gold)
    assert result.code == 1
    assert "gold.tsv" in result.err
    assert message in result.err


def test_a_uri_that_means_two_things_is_refused(run):
    result = run("uri agent\nx:a p\n", mapping=MAPPING + "x:a,h.ttl,person,Al,x:9,,,unmatched\n")
    assert result.code == 1
    assert "mapping.csv, row 6" in result.err
