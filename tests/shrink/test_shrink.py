"""`lockstep shrink` keeps the failure and its reason, and little else."""
import json
import random

import pytest
from traces import FAULTY, SOUND, begin, commit, oldest, read, stable, transaction, write

STORAGE = ("--model", "storage")


def shrunk(lockstep, trace, *options, program="lockstep"):
    """The events left, once their violation has been compared with the trace's."""
    before = lockstep.report("check", trace, *options, program=program)["violation"]
    report = lockstep.report("shrink", trace, *options, "--output", "small.jsonl", program=program)
    after = lockstep.report("check", "small.jsonl", *options, program=program)["violation"]
    assert report["violation"] == after and report["shrunk_from"] == f"{trace}:{before['line']}"
    for field in ("obligation", "clause", "anomaly", "expected", "actual"):
        assert after.get(field) == before.get(field)
    return [json.loads(line) for line in (lockstep.folder / "small.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("fault", ["stale-read", "read-past-prepare", "swallowed-conflict", "lost-commit"])
def test_a_planted_wiredtiger_fault_shrinks_to_a_few_events(lockstep, fault, seed):
    lockstep.run("--events", 8000, "--seed", seed, "--fault", fault, "--fault-after", 6000, "--output", "t.jsonl",
                 program="wiredtiger-workload", check=True)
    assert len(shrunk(lockstep, "t.jsonl", *STORAGE)) <= 15


def test_the_write_that_a_stale_read_saw_is_kept_though_the_store_forgot_it(lockstep):
    trace = []
    for ts in range(1, 20000):
        trace += [begin("w", ts), write("w", "k", ts), commit("w", ts + 1), stable(ts + 1), oldest(ts + 1)]
    events = shrunk(lockstep, lockstep.write("t.jsonl", [*trace, begin("r", 20000), read("r", "k", 7)]), *STORAGE)
    assert [event["value"] for event in events if event["event"] == "write"] == [7, 19999]
    assert len(events) == 8


def test_the_prepare_that_explains_a_late_commit_is_kept(lockstep):
    events = shrunk(lockstep, lockstep.write("t.jsonl", FAULTY), *STORAGE)
    assert events == [event for event in FAULTY if event.get("status") != "prepare_conflict"]


def history_with_lost_update():
    generator, latest, history = random.Random(1), {}, []
    for n in range(1500):
        ops = []
        for key in generator.sample(range(30), 6):
            ops.append(["r", key, latest.get(key)])
            if generator.random() < 0.5:
                latest[key] = n * 100 + key
                ops.append(["w", key, latest[key]])
        history.append(transaction(f"t{n}", f"c{n % 7}", *ops))
    return history + [transaction(name, name, ["r", 1, latest[1]], ["r", 0, latest[0]],
                                  ["w", 0, name]) for name in "ab"]


def test_a_history_loses_transactions_and_operations(lockstep):
    events = shrunk(lockstep, lockstep.write("t.jsonl", history_with_lost_update()), "--model", "kvs:si")
    assert len(events) <= 3 and sum(len(event["ops"]) for event in events) <= 5


def test_a_mapped_log_stays_in_its_own_vocabulary(lockstep):
    log = []
    for txn in history_with_lost_update():
        invoked = [[op, key, None if op == "r" else value] for op, key, value in txn["ops"]]
        process = sum(map(ord, txn["client"]))
        log += [{"type": "invoke", "f": "txn", "process": process, "value": invoked},
                {"type": "ok", "f": "txn", "process": process, "value": txn["ops"]}]
    events = shrunk(lockstep, lockstep.write("t.jsonl", log), "--mapping", "jepsen")
    assert len(events) <= 6 and all("process" in event for event in events)


def test_overlapping_calls_shrink(lockstep):
    lockstep.run(20000, 8, "fail", "t.jsonl", "ordered.jsonl", program="storage-trace", check=True)
    assert len(shrunk(lockstep, "t.jsonl", *STORAGE)) <= 15


def test_a_model_that_cites_nothing_shrinks_too(lockstep):
    trace = []
    for n in range(1, 500):
        trace += [{"event": "grant", "node": 1, "now": n, "until": n + 9, "token": n}, {"event": "release", "node": 1}]
    trace.append({"event": "grant", "node": 2, "now": 900, "until": 909, "token": 300})
    assert len(shrunk(lockstep, lockstep.write("t.jsonl", trace), "--model", "lease", program="lease")) == 2


def test_events_that_share_a_line_and_standard_streams(lockstep):
    done = lockstep.run("shrink", "-", *STORAGE, stdin=json.dumps(FAULTY))
    assert done.returncode == 1 and len(done.stdout.splitlines()) == 6 and "read-value" in done.stderr


def test_with_no_violation_nothing_is_written(lockstep):
    lockstep.write("small.jsonl", "kept")
    assert lockstep.report("shrink", lockstep.write("t.jsonl", SOUND), *STORAGE, "--output",
                           "small.jsonl")["verdict"] == "refines"
    report = lockstep.report("shrink", lockstep.write("t.jsonl", "\n\n{}\n"), *STORAGE, "--output", "small.jsonl")
    assert report["message"].startswith("t.jsonl:3: ")
    assert (lockstep.folder / "small.jsonl").read_text() == "kept"


def test_the_input_is_never_overwritten(lockstep):
    report = lockstep.report("shrink", lockstep.write("t.jsonl", FAULTY), *STORAGE, "--output", "./t.jsonl")
    assert report["verdict"] == "error" and len((lockstep.folder / "t.jsonl").read_text().splitlines()) == 7
