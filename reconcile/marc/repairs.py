"""Makes valid RDF/XML of what the converter writes for imperfect records."""

from lxml import etree

from reconcile.rdf.terms import PREFIXES
from sources.files.rdf_repairs import repair_iri, repair_language

_IRI_ATTRIBUTES = tuple(f"{{{PREFIXES['rdf']}}}{name}" for name in ("about", "resource", "datatype"))
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"


def repair(rdf: etree._Element) -> None:
    """Repair the IRIs and language tags in place. The converter copies a `$0`, a `$u` or a code whatever it holds."""
    for element in rdf.iter():
        for name, text in element.items():
            if name in _IRI_ATTRIBUTES:
                element.set(name, repair_iri(str(text)))
            elif name == _LANGUAGE:
                if language := repair_language(str(text)):
                    element.set(name, language)
                else:
                    del element.attrib[name]
