"""The workload on a real RocksDB TransactionDB, asserted live."""
import pytest


def workload(lockstep, *args):
    return lockstep.run("--output", "history.jsonl", *args, program="rocksdb-workload")


@pytest.mark.parametrize("shape", [[], ["--keys", 2, "--clients", 8], ["--keys", 100, "--transactions", 2000]])
def test_snapshot_validation_gives_snapshot_isolation(lockstep, shape):
    done = workload(lockstep, *shape)
    assert done.returncode == 0 and done.stdout.startswith("refines"), done.stderr
    report = lockstep.report("check", "history.jsonl", "--model", "kvs:si")
    assert report["verdict"] == "refines" and report["events"] > 800


def test_without_validation_it_is_caught_losing_an_update(lockstep):
    done = workload(lockstep, "--no-validation")
    assert done.returncode == 1
    assert "lost update" in done.stderr and "rocksdb/main.cpp:" in done.stderr
    report = lockstep.report("check", "history.jsonl", "--model", "kvs:si")
    assert report["violation"]["line"] == report["events"] == 2


def test_it_is_not_serializable(lockstep):
    done = workload(lockstep, "--model", "kvs:ser")
    assert done.returncode == 1 and "write skew" in done.stderr
