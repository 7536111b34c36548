"""Markup under `rdf:parseType="Literal"` comes out as the XML that it was."""

import re

import pytest
from pyoxigraph import RdfFormat, parse

from sources.files.rdf_xml_literals import with_xml_literals

DOCUMENT = """<?xml version="1.0"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:a="urn:a:" xmlns:unused="urn:unused">
<rdf:Description rdf:about="urn:s" xmlns:m="urn:m"><a:p rdf:parseType="Literal">{}</a:p>
<a:q>Write rdf:parseType="Literal" for markup</a:q></rdf:Description></rdf:RDF>"""


@pytest.mark.parametrize("tag_by_tag", [False, True])
@pytest.mark.parametrize(
    ("markup", "expected"),
    [
        ("A study of <i>Zostera</i> &amp; H<sub>2</sub>O.", None),
        ('<p xmlns="http://www.w3.org/1999/xhtml">On <em>eelgrass</em>.</p>', None),
        ("<m:x><m:x/></m:x>é", '<m:x xmlns:m="urn:m"><m:x></m:x></m:x>é'),
        ("<a:p>inner</a:p>", '<a:p xmlns:a="urn:a:">inner</a:p>'),
    ],
)
def test_markup_keeps_only_the_namespaces_that_it_uses(markup, expected, tag_by_tag):
    text = DOCUMENT.format(markup).encode()
    chunks = re.split(b"(?<=>)", text) if tag_by_tag else [text]
    literal, words = (quad.object for quad in parse(b"".join(with_xml_literals(chunks)), RdfFormat.RDF_XML))
    assert (literal.value, literal.datatype.value[-10:]) == (expected or markup, "XMLLiteral")
    assert words.value == 'Write rdf:parseType="Literal" for markup'
