"""The workload on the real WiredTiger library."""
import json
import re

import pytest

FAULTS = {"stale-read": ("guard", "read-value"), "read-past-prepare": ("guard", "prepare-conflict"),
          "swallowed-conflict": ("guard", "write-conflict"), "lost-commit": ("update", "latest")}


def record(lockstep, *args):
    done = lockstep.run("--output", "trace.jsonl", *args, program="wiredtiger-workload")
    assert done.returncode == 0, done.stderr
    return done.stdout


def check(lockstep, *args):
    return lockstep.report("check", "trace.jsonl", *(args or ["--model", "storage"]))


def check_threads(lockstep, threads):
    files = [f"trace-{thread}.jsonl" for thread in range(threads)]
    return lockstep.report("check", *files, "--merge-by", "/call", "--model", "storage")


def events(lockstep, name="trace.jsonl"):
    return [json.loads(line) for line in (lockstep.folder / name).read_text().splitlines()]


@pytest.mark.parametrize("shape", [[], ["--keys", 1], ["--keys", 1000, "--sessions", 16], ["--sessions", 1],
                                   ["--sessions", 300], ["--prepares", "honour"], ["--prepares", "ignore"]])
def test_wiredtiger_refines_storage(lockstep, shape):
    record(lockstep, "--events", 20000, *shape)
    report = check(lockstep)
    assert (report["verdict"], report["steps"]) == ("refines", 20000)
    assert report["state_checks"] > 100


def test_the_workload_covers_the_model(lockstep):
    record(lockstep)
    seen = {(event["event"], event.get("status", event.get("ignore_prepare"))) for event in events(lockstep)}
    assert seen == {("begin", None), ("begin", "true"), ("begin", "force"),
                    ("read", "ok"), ("read", "not_found"), ("read", "prepare_conflict"),
                    ("write", "ok"), ("write", "rollback"),
                    ("remove", "ok"), ("remove", "not_found"), ("remove", "rollback"),
                    ("prepare", None), ("commit", None), ("abort", None), ("set_stable", None), ("set_oldest", None)}


def test_every_session_has_a_transaction_open(lockstep):
    record(lockstep, "--sessions", 500, "--events", 5000)
    change = {"begin": 1, "commit": -1, "abort": -1}
    assert sum(change.get(event["event"], 0) for event in events(lockstep)) in (499, 500)


def test_the_seed_decides_the_trace(lockstep):
    traces = []
    for seed in [5, 5, 6]:
        record(lockstep, "--seed", seed, "--events", 2000)
        traces.append(events(lockstep))
    assert traces[0] == traces[1] != traces[2]


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_caught_at_the_event_that_shows_it(lockstep, fault, seed):
    after = (seed - 1) * 1000
    said = record(lockstep, "--fault", fault, "--fault-after", after, "--seed", seed, "--events", 5000)
    line = int(re.search(r"at line (\d+)", said)[1])
    violation = check(lockstep)["violation"]
    assert after < line == violation["line"]
    assert (violation["obligation"], violation["clause"]) == FAULTS[fault]


def test_a_fault_that_finds_no_chance_is_an_error(lockstep):
    done = lockstep.run("--fault", "swallowed-conflict", "--sessions", 1, "--events", 3, program="wiredtiger-workload")
    assert done.returncode == 2 and "no chance" in done.stderr


@pytest.mark.parametrize("prepares, verdict", [("honour", "refines"), ("ignore", "violation")])
def test_snapshot_isolation_needs_prepares_honoured(lockstep, prepares, verdict):
    record(lockstep, "--prepares", prepares)
    assert check(lockstep, "--mapping", "storage-history")["verdict"] == verdict


def test_live_assertions(lockstep):
    assert "refines" in record(lockstep, "--live")
    done = lockstep.run("--live", "--fault", "stale-read", "--output", "trace.jsonl", program="wiredtiger-workload")
    assert done.returncode == 1 and "traced_client.cpp:" in done.stderr
    assert check(lockstep)["violation"]["line"] == len(events(lockstep))


@pytest.mark.parametrize("threads, keys", [(2, 2), (4, 20), (8, 100)])
def test_real_threads_pass(lockstep, threads, keys):
    record(lockstep, "--threads", threads, "--keys", keys, "--sessions", 16, "--events", 40000)
    report = check_threads(lockstep, threads)
    assert (report["verdict"], report["events"]) == ("refines", 40000), report


def test_real_threads_pass_live(lockstep):
    assert "refines" in record(lockstep, "--threads", 4, "--live", "--events", 20000)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_caught_among_real_threads(lockstep, fault):
    record(lockstep, "--threads", 4, "--sessions", 16, "--events", 20000, "--fault", fault, "--fault-after", 10000)
    report = check_threads(lockstep, 4)
    assert report["verdict"] == "violation" and report["steps"] > 9000


@pytest.mark.parametrize("args, cause", [(["--keys", "0"], "--keys takes a number from 1"),
                                         (["--events", "1e3"], 'not "1e3"'),
                                         (["--fault", "stale"], "one of stale-read,"),
                                         (["trace.jsonl"], "unexpected argument"),
                                         (["--output", "no/such"], "cannot open no/such"),
                                         (["--output", "/dev/full"], "No space left")])
def test_bad_usage(lockstep, args, cause):
    done = lockstep.run(*args, program="wiredtiger-workload")
    assert done.returncode == 2 and cause in done.stderr
