"""Reading a paper's printed figures."""

import csv
import io

from irfsim.config.document import Place
from irfsim.config.settings import PublishedFile
from irfsim.core.text import decode
from irfsim.store.manifest import Published


def read_published(published: PublishedFile, place: Place) -> Published:
    path = place.file.parent / published.file
    try:
        rows = list(csv.DictReader(io.StringIO(decode(path.read_bytes()))))
    except (OSError, UnicodeDecodeError, csv.Error):
        raise place.error(f"published.file: cannot read {path} as CSV. Check the path.") from None
    figures = []
    for line, row in enumerate(rows, start=2):
        if None in row or not row.get("measure") or not row.get("printed"):
            raise Place(path, line).error(
                "expected a `measure`, a `printed` figure and no more fields than the header has."
            )
        figures.append({key.strip(): value.strip() for key, value in row.items() if value})
    return Published(source=published.source, replications=published.replications, figures=figures)
