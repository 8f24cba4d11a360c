"""Which stack the scripts choose, with stand-ins for the package managers."""
import shutil
import subprocess

import pytest

from conftest import ROOT


def provide(folder, *tools):
    """Runs `provide` on a system with no apt, and with these conda programs."""
    (folder / "bin").mkdir(exist_ok=True)
    for name in ("bash", "dirname", "awk", "nproc", "head", "cmp", "cp", "mkdir"):
        if not (folder / "bin" / name).exists():
            (folder / "bin" / name).symlink_to(shutil.which(name))
    for name in tools:
        (folder / "bin" / name).write_text(
            f'#!/bin/sh\necho {name} "$@" >> {folder}/calls\nmkdir -p {folder}/env/conda-meta\n')
        (folder / "bin" / name).chmod(0o755)
    return subprocess.run(
        ["bash", "-euc", f'source {ROOT}/scripts/common.sh; provide test; echo "$PATH"'],
        env={"PATH": str(folder / "bin"), "RANKINE_ENVIRONMENT": str(folder / "env")},
        capture_output=True, text=True, check=False)


@pytest.mark.parametrize("tool", ["conda", "mamba", "micromamba"])
def test_without_apt_the_environment_is_made_once(tmp_path, tool):
    for _ in range(2):
        process = provide(tmp_path, tool)
        assert process.returncode == 0, process.stderr
        assert process.stdout.splitlines()[-1].startswith(f"{tmp_path}/env/bin:")
    (call,) = (tmp_path / "calls").read_text().splitlines()
    assert call.startswith(f"{tool} env create") and call.endswith("environment.yml")


def test_with_nothing_it_says_what_to_install(tmp_path):
    process = provide(tmp_path)
    assert process.returncode == 1
    assert "Install conda, mamba or micromamba" in process.stderr
