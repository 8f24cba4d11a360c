"""The results as Markdown."""
from __future__ import annotations

import math
from pathlib import Path

from .model import Entry, Paper, Table


def markdown_table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def number(value: float) -> str:
    if math.isnan(value):
        return ""
    return f"{value:.4g}" if 0.01 <= abs(value) < 100 else f"{value:.3e}"


def ratio(entry: Entry) -> float:
    return math.nan if entry.ours is None else entry.ours / entry.paper


def cells(entry: Entry | None) -> list[str]:
    """The paper's value, ours, and the ratio: bold if it misses, in brackets if unchecked."""
    if entry is None:
        return ["", "", ""]
    if entry.ours is None:
        return [number(entry.paper), "not run", ""]
    if math.isnan(entry.ours):
        return [number(entry.paper), "**failed**", ""]
    text = "" if math.isnan(entry.paper) else f"{ratio(entry):.3f}"
    if entry.missed:
        text = f"**{text} miss**" if text else "**miss**"
    elif entry.check is None and text:
        text = f"({text})"
    return [number(entry.paper), number(entry.ours), text]


def measured(table: Table) -> list[Entry]:
    return [entry for entry in table.entries if entry.ours is not None]


def checks(entries: list[Entry]) -> list[str]:
    return list(dict.fromkeys(entry.check.text for entry in entries if entry.check))


def row_checks(table: Table) -> dict[str, str]:
    """For a table of one column whose rows have different checks, and empty for any other."""
    if len({entry.column for entry in table.entries}) > 1 or len(checks(table.entries)) < 2:
        return {}
    return {entry.row: "".join(checks([entry])) for entry in table.entries}


def table_text(table: Table) -> str:
    by_place = {(entry.row, entry.column): entry for entry in table.entries}
    columns = list(dict.fromkeys(entry.column for entry in measured(table)))
    header = ["", *(text for column in columns
                    for text in (f"{column}: {table.source}", "ours", "ratio"))]
    rows = [[row, *(text for column in columns for text in cells(by_place.get((row, column))))]
            for row in dict.fromkeys(entry.row for entry in measured(table))]
    if own := row_checks(table):
        header, rows = [*header, "check"], [[*row, own[row[0]]] for row in rows]
    return f"#### {table.title}\n\n{table.note}\n\n{markdown_table(header, rows)}"


def shortfall(entry: Entry) -> float:
    """The logarithm of the factor by which ours is worse. An unchecked value is an error."""
    worse = 1 if entry.check is None else entry.check.worse
    excess = math.log(ratio(entry))
    return abs(excess) if worse == 0 else worse * math.copysign(1, entry.paper) * excess


def worst_ratio(entries: list[Entry]) -> str:
    comparable = [entry for entry in entries if ratio(entry) > 0]
    return f"{ratio(max(comparable, key=shortfall)):.3f}" if comparable else ""


def overview(papers: list[Paper]) -> str:
    rows = []
    for table in (table for paper in papers for table in paper.tables):
        done = measured(table)
        checked = [entry for entry in done if entry.check]
        misses = sum(entry.missed for entry in done)
        verdict = f"**{misses} missed**" if misses else "met" if checked else ""
        rows.append([f"`{table.name}`", f"{len(done)} of {len(table.entries)}",
                     worst_ratio(checked), worst_ratio([each for each in done if not each.check]),
                     "by row" if row_checks(table) else "; ".join(checks(table.entries)) or "none",
                     verdict])
    return markdown_table(
        ["table", "values run", "worst checked ratio", "worst unchecked", "check", "result"], rows)


def results(papers: list[Paper], pictures: bool) -> str:
    parts = [overview(papers)]
    for paper in papers:
        parts.append(f"### {paper.citation}")
        parts += [table_text(table) for table in paper.tables if measured(table)]
        for figure in paper.figures if pictures else []:
            title = f"{figure.title}, {' × '.join(map(str, figure.run.cells))} cells"
            if figure.failed:
                parts.append(f"#### {title}\n\n**failed**")
            elif figure.picture:
                parts.append(f"#### {title}\n\n![{figure.name}]({figure.picture})")
        if paper.not_reproduced:
            parts.append("#### Not reproduced\n\n" + "\n".join(
                f"- {what}: {why}" for what, why in paper.not_reproduced.items()))
    return "\n\n".join(parts) + "\n"


def replace_between_markers(page: Path, name: str, text: str) -> None:
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    before, rest = page.read_text(encoding="utf-8").split(begin)
    page.write_text(f"{before}{begin}\n{text}{end}{rest.split(end)[1]}", encoding="utf-8")
