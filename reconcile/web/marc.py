"""Finds the MARC that a record was converted from."""

import pyarrow.compute as pc
import pyarrow.parquet as pq

from reconcile.web.run_index import RecordId, RunIndex


def marc_of(index: RunIndex, id: RecordId) -> str:
    """Return a record's MARC as mnemonic text, or an empty string where the input was RDF."""
    if id not in index.own_work:
        return ""
    run, work = index.served.run, index.mentions[index.own_work[id]]
    wanted = (pc.field("work") == work.local_uri) | (pc.field("control_number") == id.number)
    for file in (run.manifest.inputs[number] for number in work.files):
        if file.records and (run.folder / file.records).is_file():
            rows = pq.read_table(run.folder / file.records, columns=["work", "marc"], filters=wanted).to_pylist()
            if rows:
                return str(min(reversed(rows), key=lambda row: row["work"] != work.local_uri)["marc"])
    return ""
