"""A real one-node Slurm with its own key, ports and state, that listens on loopback only."""

import getpass
import ipaddress
import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

PROGRAMS = ["munged", "slurmctld", "slurmd", "sbatch", "scancel", "scontrol", "sinfo", "squeue"]

# cred_expire is also how long a requeued job must wait: two minutes unless it is set.
CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={home}/munge.socket,cred_expire=5
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0,bf_interval=1
SlurmdParameters=config_overrides
KillWait=2
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=ALL Default=YES
"""


class Unavailable(Exception):
    """Slurm cannot be started here."""


def wait_until(condition: Callable[[], object], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.1)
    return True


def free_ports() -> list[int]:
    with socket.socket() as first, socket.socket() as second:
        first.bind(("127.0.0.1", 0))
        second.bind(("127.0.0.1", 0))
        return [first.getsockname()[1], second.getsockname()[1]]


def loopback_host_name() -> str:
    """The daemons listen on the address of the machine's name."""
    name = socket.gethostname()
    try:
        if ipaddress.ip_address(socket.gethostbyname(name)).is_loopback:
            return name.split(".")[0]
    except OSError:
        pass
    raise Unavailable(f"the name {name} does not stand for a loopback address")


class Slurm:
    def __init__(self, home: Path) -> None:
        self.home = home
        # The settings of a real cluster, or of a job that runs this test, must not leak in.
        foreign = ("SLURM", "SBATCH_", "SQUEUE_", "SINFO_", "SCANCEL_", "RANKINE_")
        self.environment = {name: value for name, value in os.environ.items()
                            if not name.startswith(foreign)}
        self.environment["SLURM_CONF"] = str(home / "slurm.conf")
        self.environment["PATH"] += ":/usr/sbin"

    def ask(self, *command: str) -> str:
        return subprocess.run(command, env=self.environment, capture_output=True, text=True,
                              timeout=30).stdout.strip()

    def job(self, number: str, field: str) -> str:
        """A field of `squeue --Format`, also for a job that has ended."""
        return self.ask("squeue", "--noheader", "--states=all", "--jobs", number, "--Format", field)

    def is_empty(self) -> bool:
        return not self.ask("squeue", "--noheader")

    def cancel_all(self) -> None:
        self.ask("scancel", "--partition=test")
        wait_until(self.is_empty, 15)

    @contextmanager
    def daemon(self, *command: str) -> Iterator[None]:
        with open(self.home / "daemons.log", "a") as log:
            process = subprocess.Popen(command, env=self.environment, cwd=self.home,
                                       stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        try:
            yield
        finally:
            process.terminate()
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()

    def await_start(self, condition: Callable[[], object]) -> None:
        if not wait_until(condition, 15):
            raise Unavailable((self.home / "daemons.log").read_text()[-1000:])


@contextmanager
def private_slurm() -> Iterator[Slurm]:
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        home.chmod(0o755)  # munged wants its socket within everyone's reach
        slurm = Slurm(home)
        for program in PROGRAMS:
            if not shutil.which(program, path=slurm.environment["PATH"]):
                raise Unavailable(f"{program} is not installed")
        (home / "slurm.conf").write_text(CONFIGURATION.format(
            host=loopback_host_name(), ports=free_ports(), user=getpass.getuser(), home=home))
        for folder in ("state", "spool"):
            (home / folder).mkdir()
        key = home / "munge.key"
        key.touch(0o600)
        key.write_bytes(os.urandom(128))

        stack.enter_context(slurm.daemon(
            "munged", "--foreground", f"--key-file={key}", f"--socket={home}/munge.socket",
            f"--pid-file={home}/munge.pid", f"--seed-file={home}/munge.seed"))
        slurm.await_start((home / "munge.socket").exists)
        stack.enter_context(slurm.daemon("slurmctld", "-D"))
        stack.enter_context(slurm.daemon("slurmd", "-D"))
        slurm.await_start(lambda: slurm.ask("sinfo", "--noheader", "--format=%T") == "idle")
        stack.callback(slurm.cancel_all)
        yield slurm
