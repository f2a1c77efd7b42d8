"""Histories of real PostgreSQL and MariaDB servers."""
import collections
import contextlib
import json
import os
import subprocess
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "examples/sql/with-servers"
KVS = ["ra", "mr", "ryw", "mw", "wfr", "tccv", "ua", "psi", "cp", "wsi", "si", "ser"]
VARIABLES = ["LOCKSTEP_POSTGRESQL", "LOCKSTEP_MARIADB"]


@pytest.fixture(scope="module")
def servers():
    """The environment that names the running servers. Afterwards they must be gone, and the exit code kept."""
    with subprocess.Popen([SCRIPT, "sh", "-c", f"printenv {' '.join(VARIABLES)}; cat; exit 9"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as script:
        sockets = {name: script.stdout.readline().strip() for name in VARIABLES}
        assert all(sockets.values())
        folder = Path(sockets["LOCKSTEP_POSTGRESQL"])
        processes = [int(file.read_text().split()[0]) for file in folder.glob("*/*.pid")]
        yield {**os.environ, **sockets}
    assert script.returncode == 9 and not folder.exists() and len(processes) == 2
    for process in processes:
        with contextlib.suppress(ProcessLookupError):
            os.kill(process, 0)
            pytest.fail("a server is still running")


def record(lockstep, servers, server, isolation, *args):
    done = lockstep.run("--server", server, "--isolation", isolation, "--output", "history.jsonl", *args,
                        program="sql-workload", env=servers)
    assert done.returncode == 0, done.stderr
    history = [json.loads(line) for line in (lockstep.folder / "history.jsonl").read_text().splitlines()]
    commits = [event for event in history if event["event"] == "commit"]
    assert len(history) == 806 and len(commits) > 100
    assert_real_version_order(commits)


def assert_real_version_order(commits):
    """Each UPDATE returned the server's count of that row's writes. In `commit_ts` order they run 1, 2, 3..."""
    counts = collections.defaultdict(list)
    for commit in sorted(commits, key=lambda commit: commit["commit_ts"]):
        keys = [key for kind, key, _ in commit["ops"] if kind == "w"]
        for key, count in zip(keys, commit["write_counts"], strict=True):
            counts[key].append(count)
    assert len(counts) == 8
    for seen in counts.values():
        assert seen == list(range(1, len(seen) + 1))


def check(lockstep, model):
    return lockstep.report("check", "history.jsonl", "--model", model)


def test_postgresql_repeatable_read_is_snapshot_isolation(lockstep, servers):
    record(lockstep, servers, "postgresql", "repeatable-read")
    assert check(lockstep, "kvs:si")["verdict"] == "refines"
    assert "write skew" in json.dumps(check(lockstep, "kvs:ser")["violation"])


def test_postgresql_serializable(lockstep, servers):
    record(lockstep, servers, "postgresql", "serializable")
    assert check(lockstep, "kvs:ser")["verdict"] == "refines"


def test_postgresql_read_committed_is_only_that(lockstep, servers):
    record(lockstep, servers, "postgresql", "read-committed")
    assert check(lockstep, "isolation:read-committed")["verdict"] == "refines"
    for model in ["isolation:snapshot", "isolation:serializable", "si:plain", *(f"kvs:{level}" for level in KVS)]:
        assert check(lockstep, model)["verdict"] == "violation", model


def test_mariadb_repeatable_read_loses_updates(lockstep, servers):
    record(lockstep, servers, "mariadb", "repeatable-read")
    violation = check(lockstep, "kvs:si")["violation"]
    assert violation["line"] == 2 and "lost update" in json.dumps(violation)


def test_mariadb_with_snapshot_isolation_does_not(lockstep, servers):
    record(lockstep, servers, "mariadb", "repeatable-read", "--snapshot-isolation")
    assert check(lockstep, "kvs:si")["verdict"] == "refines"


@pytest.mark.parametrize("server", ["postgresql", "mariadb"])
def test_it_connects_only_to_the_socket_that_it_is_given(lockstep, server):
    args = ["--server", server, "--output", "history.jsonl"]
    environment = {name: value for name, value in os.environ.items() if name not in VARIABLES}
    done = lockstep.run(*args, program="sql-workload", env=environment)
    assert done.returncode == 2 and "with-servers" in done.stderr
    missing = str(lockstep.folder / "none")
    done = lockstep.run(*args, program="sql-workload", env={**environment, **dict.fromkeys(VARIABLES, missing)})
    assert done.returncode == 2 and missing[:50] in done.stderr
