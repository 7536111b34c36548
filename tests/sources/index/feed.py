"""A synthetic change feed, shaped like a recorded page of LC's, with the records that it lists."""

import re
from datetime import date, timedelta
from xml.sax.saxutils import escape

from tests.loopback.messages import NOT_FOUND, Reply, as_json, page
from tests.sources.index.samples import MADS, lc_uri

PAGE_SIZE = 2


def days_ago(days):
    return (date.today() - timedelta(days)).isoformat()


class Feed:
    """Answers in place of id.loc.gov."""

    def __init__(self, services):
        self.services = services
        self.items, self.records = {}, {}
        self.failing = self.on_request = None
        services.alter_reply = self.answer

    def change(self, token, age, key, successor=None, kind="Update"):
        """List a change of `age` days ago. Without a MARC key, the record cannot be fetched."""
        self.items[token] = {"type": kind, "published": days_ago(age), "object": {"id": lc_uri(token)}}
        if key:
            self.records[token] = key, successor

    def pages_read(self):
        return [int(number) for number in self._asked(r"/names/activitystreams/feed/(\d+)")]

    def records_read(self):
        return self._asked(r"/(\w+)\.madsrdf")

    def forget_requests(self):
        self.services.log.clear()

    def answer(self, request, usual):
        if self.on_request:
            self.on_request(request.path)
        if self.failing and request.path.endswith(self.failing):
            return page("Internal error", 500)
        if listed := re.fullmatch(r"(.*/)activitystreams/feed/(\d+)\.json", request.path):
            return self._page(listed[1], int(listed[2]))
        token = request.path.rpartition("/")[2].removesuffix(".madsrdf.rdf")
        return self._record(token, *self.records[token]) if token in self.records else NOT_FOUND

    def _asked(self, pattern):
        return [found[1] for request in self.services.log if (found := re.search(pattern, request.path))]

    def _page(self, directory, number):
        items = [item for item in self.items.values() if directory in item["object"]["id"]]
        items.sort(key=lambda item: item["published"], reverse=True)
        following = {"next": f"http://id.loc.gov{directory}activitystreams/feed/{number + 1}"}
        rest = items[(number - 1) * PAGE_SIZE :]
        return as_json({"orderedItems": rest[:PAGE_SIZE]} | (following if rest[PAGE_SIZE:] else {}))

    def _record(self, token, key, successor):
        label = escape(re.sub(r"\$\w", " ", key[7:]))
        said = f"<m:authoritativeLabel>{label}</m:authoritativeLabel><b:marcKey>{escape(key)}</b:marcKey>"
        if successor:
            said = (
                f'<rdf:type rdf:resource="{MADS}DeprecatedAuthority"/><m:variantLabel>{label}</m:variantLabel>'
                f'<m:useInstead rdf:resource="{lc_uri(successor)}"/>'
            )
        return Reply(
            f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:m="{MADS}" '
            'xmlns:b="http://id.loc.gov/ontologies/bflc/">'
            f'<m:PersonalName rdf:about="{lc_uri(token)}">{said}</m:PersonalName></rdf:RDF>'
        )
