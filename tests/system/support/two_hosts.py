"""Two hosts, as network namespaces that reach each other by TCP and reach nothing else."""
import contextlib
import shutil
import subprocess

import pytest

ADDRESSES = ["10.9.0.1", "10.9.0.2"]


class TwoHosts:
    def __init__(self, holders, folder):
        self.holders, self.agent = holders, folder / "remote-shell"
        # It stands in for ssh, whose first argument is the host.
        self.agent.write_text(f'#!/bin/sh\nshift\nexec {" ".join(self.enter(1))} sh -c "$*"\n')
        self.agent.chmod(0o755)

    def enter(self, host):
        return ["nsenter", "--target", str(self.holders[host].pid), "--net", "--uts"]

    def call(self, host, command):
        return subprocess.run([*self.enter(host), "sh", "-ec", command], check=True, text=True,
                              capture_output=True).stdout

    def launcher(self, *ranks):
        """mpirun on the first host, with so many ranks on each."""
        hosts = ",".join(f"{address}:{count}" for address, count in zip(ADDRESSES, ranks))
        options = {"plm_rsh_agent": self.agent, "btl": "self,tcp", "btl_tcp_if_include": "wire",
                   "oob_tcp_if_include": "wire", "mpi_yield_when_idle": 1, "rtc": "^hwloc"}
        return [*self.enter(0), "mpirun", "--host", hosts, "--bind-to", "none",
                *(word for name, value in options.items() for word in ("--mca", name, str(value)))]

    def bytes_sent(self, host):
        lines = self.call(host, "cat /proc/net/dev").splitlines()
        return next(int(line.split()[9]) for line in lines if "wire" in line)


@contextlib.contextmanager
def two_hosts(folder):
    if not all(map(shutil.which, ["unshare", "nsenter", "ip"])):
        pytest.skip("network namespaces need unshare, nsenter and ip")
    with contextlib.ExitStack() as stack:
        # Each namespace lasts until its `cat` has no more input.
        holders = [stack.enter_context(subprocess.Popen(
            ["unshare", "--net", "--uts", "sh", "-c", "echo ready; cat"], text=True,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
            for _ in ADDRESSES]
        for holder in holders:
            if (answer := holder.stdout.readline().strip()) != "ready":
                pytest.skip(f"cannot make a network namespace: {answer}")
        hosts = TwoHosts(holders, folder)
        try:
            hosts.call(0, f"ip link add wire type veth peer name wire netns {holders[1].pid}")
        except subprocess.CalledProcessError as error:
            pytest.skip(f"cannot join two network namespaces: {error.stderr}")
        for host, address in enumerate(ADDRESSES):
            hosts.call(host, f"hostname node{host}; ip address add {address}/24 dev wire; "
                             "ip link set lo up; ip link set wire up")
        yield hosts
