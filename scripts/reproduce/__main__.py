"""Sets five papers' tables, and known flows, beside ours, and draws each figure's problem.

Exit status: 0 all checks met, 1 a value missed or a run failed, 2 bad input.
"""
from __future__ import annotations

import argparse
import math
import os
import shutil
import sys
from pathlib import Path

from . import arbogast, flows, huang, marti, musa, report, teng
from .model import Entry, Figure, Paper
from .runner import Failure, Runner

VALIDATION_PAGE = Path(__file__).resolve().parents[2] / "docs" / "validation.md"


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="scripts/reproduce.sh", description=__doc__)
    add = parser.add_argument
    add("--full", action="store_true", help="use the papers' mesh sizes; takes hours")
    add("--only", metavar="NAME", action="append", default=[],
        help="a paper, table or figure, such as huang, huang-table-9 or huang-figure; repeatable")
    add("--max-cells", metavar="N", type=positive, default=math.inf,
        help="leave out table rows on more cells, and coarsen figures to fit")
    add("--ranks", metavar="N", type=positive, default=1,
        help="for the larger runs, which $MPIRUN, $RANKINE_LAUNCHER or mpirun starts")
    add("--output", metavar="DIR", type=Path, default=Path("results/reproduce"),
        help="finished runs in it are reused (default: %(default)s)")
    add("--write-docs", action="store_true", help="rewrite the tables of docs/validation.md")
    add("--list", action="store_true", help="print the names that --only takes")
    return parser


def selected(papers: list[Paper], names: list[str]) -> list[Paper]:
    def wanted(name: str) -> bool:
        return not names or any(f"{name}-".startswith(f"{each}-") for each in names)

    kept = [Paper(paper.citation, [table for table in paper.tables if wanted(table.name)],
                  [figure for figure in paper.figures if wanted(figure.name)], paper.not_reproduced)
            for paper in papers]
    return [paper for paper in kept if paper.tables or paper.figures]


def tasks(papers: list[Paper], runner: Runner, full: bool,
          max_cells: float) -> list[Entry | Figure]:
    """Cheapest first. Entries whose runs have finished are free, so every level has them."""
    def wanted(entry: Entry) -> bool:
        return all(runner.status(run) == "finished"
                   or (full or entry.quick) and run.size <= max_cells for run in entry.runs)

    found: list[Entry | Figure] = [
        entry for paper in papers for table in paper.tables for entry in table.entries
        if entry.ours is None and wanted(entry)]
    for figure in (figure for paper in papers for figure in paper.figures):
        if full or figure.quick_cells:
            figure.run = figure.run.coarsened(min(max_cells, math.inf if full
                                                  else figure.quick_cells))
            found.append(figure)
    return sorted(found, key=lambda task: task.run.work if isinstance(task, Figure)
                  else max(run.work for run in task.runs))


def carry_out(task: Entry | Figure, runner: Runner) -> None:
    try:
        if isinstance(task, Entry):
            task.ours = math.nan
            task.ours = task.measure(runner)
        else:
            picture = f"figures/{task.name}-{'x'.join(map(str, task.run.cells))}.png"
            path = runner.output / picture
            computed = runner.snapshot(task.run).stat().st_mtime
            if not path.exists() or path.stat().st_mtime < computed:
                runner.plot(task.run, path, task.options.split())
            task.picture = picture
    except Failure as failure:
        print(failure, file=sys.stderr)
        if isinstance(task, Figure):
            task.failed = True


def main() -> int:
    parser = command_line()
    options = parser.parse_args()
    papers = [module.paper() for module in (huang, arbogast, musa, teng, marti, flows)]
    for name in options.only:
        if not selected(papers, [name]):
            parser.error(f"nothing is named {name}; --list prints the names")
    if options.write_docs and options.only not in ([], ["flows"]):
        parser.error("--write-docs rewrites every table, or with --only flows those of the flows")
    papers = selected(papers, options.only)
    tables = [table for paper in papers for table in paper.tables]
    figures = [figure for paper in papers for figure in paper.figures]
    if options.list:
        print("\n".join([f"{table.name:26} {table.title}" for table in tables]
                        + [f"{figure.name:26} {figure.title}" for figure in figures]))
        return 0

    program = os.environ.get("RANKINE", "build/rankine")
    if not (found := shutil.which(program)):
        parser.error(f"there is no program {program}; build it, or name it in $RANKINE")
    runner = Runner(Path(found), options.output, options.ranks)
    try:
        options.output.mkdir(parents=True, exist_ok=True)
        for table in tables:
            table.load_reconstruction_entries(runner)
    except (Failure, OSError) as error:
        parser.error(str(error))

    page = options.output / "report.md"
    for task in tasks(papers, runner, options.full, options.max_cells):
        carry_out(task, runner)
        page.write_text(report.results(papers, pictures=True), encoding="utf-8")
    page.write_text(report.results(papers, pictures=True), encoding="utf-8")
    for name, part in {"results": papers[:-1], "flows": papers[-1:]}.items():
        if options.write_docs and part:
            report.replace_between_markers(VALIDATION_PAGE, name, report.results(part, False))

    problems = [f"{table.name}, {entry.row}, {entry.column}: {entry.ours:.4g}"
                for table in tables for entry in table.entries if entry.missed]
    problems += [f"{figure.name}: failed" for figure in figures if figure.failed]
    print(f"{report.overview(papers)}\n\nTables and pictures: {page}")
    for problem in problems:
        print(f"missed: {problem}", file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        print("interrupted; the same command resumes", file=sys.stderr)
        sys.exit(130)
