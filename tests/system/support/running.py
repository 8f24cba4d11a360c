"""A run in the background, whose ranks a test can signal."""
import contextlib
import os
import pathlib
import signal
import subprocess
import time

from conftest import ENVIRONMENT, PROGRAM, assignments, launcher


class Running:
    def __init__(self, process):
        self.process = process

    def ranks(self):
        """The process numbers of the ranks that are still there."""
        if self.process.poll() is not None:
            return []
        if self.process.args[0] != "mpirun":
            return [self.process.pid]
        children = []
        for task in pathlib.Path(f"/proc/{self.process.pid}/task").iterdir():
            with contextlib.suppress(FileNotFoundError, ProcessLookupError):
                children += map(int, (task / "children").read_text().split())
        return sorted(children)

    def wait_for(self, path):
        deadline = time.monotonic() + 60
        while not path.exists():
            assert self.process.poll() is None or path.exists(), self.process.communicate()
            assert time.monotonic() < deadline
            time.sleep(0.002)

    def kill(self):
        for rank in self.ranks():
            with contextlib.suppress(ProcessLookupError):
                os.kill(rank, signal.SIGKILL)

    def end(self, timeout=60):
        out, err = self.process.communicate(timeout=timeout)
        return subprocess.CompletedProcess(self.process.args, self.process.returncode, out, err)


@contextlib.contextmanager
def running(case, settings, folder, ranks):
    command = [*launcher(ranks), PROGRAM, "run", case, *assignments(settings), "--output", folder]
    # A run without mpirun that is killed leaves its scratch folder behind.
    environment = {**ENVIRONMENT, "TMPDIR": str(folder.parent)} if ranks == 1 else ENVIRONMENT
    with subprocess.Popen(command, env=environment, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        run = Running(process)
        try:
            yield run
        finally:
            run.kill()
