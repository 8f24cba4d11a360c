"""scripts/reproduce.sh at its quick level."""
import json
import subprocess
import sys

from conftest import ENVIRONMENT, PROGRAM, ROOT


def reproduce(folder, *arguments, program=PROGRAM):
    return subprocess.run([ROOT / "scripts" / "reproduce.sh", "--output", folder, *arguments],
                          env={**ENVIRONMENT, "RANKINE": str(program)}, capture_output=True,
                          text=True, check=False)


def test_quick_level_meets_the_papers(tmp_path):
    process = reproduce(tmp_path)
    assert process.returncode == 0, process.stdout + process.stderr
    report = (tmp_path / "report.md").read_text(encoding="utf-8")
    pictures = list((tmp_path / "figures").glob("*.png"))
    assert {path.name.split("-")[0] for path in pictures} == {
        "huang", "arbogast", "musa", "teng", "marti"}
    assert all(f"(figures/{path.name})" in report for path in pictures)
    assert report.count("Not reproduced") == 5


def test_finished_runs_are_reused_and_a_miss_fails(tmp_path):
    only = ["--only", "huang-table-6"]
    assert reproduce(tmp_path, *only).returncode == 0
    path = next(tmp_path.glob("runs/*/summary.json"))
    summary = json.loads(path.read_text())
    summary["errors"]["u"]["l1"] *= 1.1
    path.write_text(json.dumps(summary))
    process = reproduce(tmp_path, *only)
    assert process.returncode == 1
    assert "running" not in process.stderr
    assert process.stderr.count("missed: huang-table-6") == 1


def test_size_cap_leaves_out_rows(tmp_path):
    process = reproduce(tmp_path, "--full", "--only", "huang-table-7", "--max-cells", "160")
    assert process.returncode == 0
    assert "| 6 of 18 |" in process.stdout


def test_failed_run_fails(tmp_path):
    process = reproduce(tmp_path, "--only", "teng-table-4", program="false")
    assert process.returncode == 1
    assert "**failed**" in (tmp_path / "report.md").read_text(encoding="utf-8")


def test_the_summary_shows_the_worst_ratio(monkeypatch):
    monkeypatch.setattr(sys, "path", [str(ROOT / "scripts"), *sys.path])
    from reproduce import model, report

    def worst(check, *ratios):
        return report.worst_ratio(
            [model.Entry("", "", 1, check, [], None, True, ours) for ours in ratios])

    assert worst(None, 0.002, 1.755) == worst(model.at_most(2), 0.002, 1.755) == "1.755"
    assert worst(model.at_least(0.5), 0.9, 3) == "0.900"
    assert worst(model.within(0.3), 0.8, 1.1) == "0.800"


def test_bad_input(tmp_path):
    assert reproduce(tmp_path, "--only", "hwang").returncode == 2
    assert reproduce(tmp_path, "--ranks", "0").returncode == 2
    assert reproduce(tmp_path, program=tmp_path / "missing").returncode == 2
