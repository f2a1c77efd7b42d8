"""The hooks from C99 and C++17, switched on and off, and under ThreadSanitizer."""
import json
import subprocess

import pytest

TRACES = ["storage.jsonl", "history.jsonl", "free.jsonl"]


def events(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def symbols(lockstep, program):
    return subprocess.run(["nm", "-C", lockstep.build / program], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("language", ["c", "cpp"])
def test_a_program_records_traces_that_pass(lockstep, language):
    done = lockstep.run(*TRACES, program=f"hooks-engine-{language}")
    assert (done.returncode, done.stdout) == (0, "2\n")

    report = lockstep.report("check", "storage.jsonl", "--model", "storage")
    assert (report["verdict"], report["steps"], report["state_checks"]) == ("refines", 15, 1)
    assert lockstep.report("check", "history.jsonl", "--model", "kvs:si")["verdict"] == "refines"

    spoilt = events(lockstep.folder / "storage.jsonl")
    spoilt[6]["value"] = "b"
    assert lockstep.check(spoilt, "--model", "storage")["violation"]["line"] == 7

    tick, grant = events(lockstep.folder / "free.jsonl")
    assert (tick["items"], grant["to"]) == ([True, 0.5], "me")
    assert grant["call"] <= tick["call"] == tick["return"] <= grant["return"]


def test_c_and_cpp_record_the_same(lockstep):
    lockstep.run(*TRACES, program="hooks-engine-c")
    from_c = [(lockstep.folder / name).read_text() for name in TRACES[:2]]
    lockstep.run(*TRACES, program="hooks-engine-cpp")
    assert from_c == [(lockstep.folder / name).read_text() for name in TRACES[:2]]


def test_c_is_told_of_failures(lockstep):
    done = lockstep.run("no/such.jsonl", *TRACES[1:], program="hooks-engine-c")
    assert (done.returncode, done.stderr) == (2, "lockstep: cannot open no/such.jsonl: No such file or directory\n")
    done = lockstep.run("/dev/full", *TRACES[1:], program="hooks-engine-c")
    assert done.returncode == 3
    assert done.stderr.count("No space left on device") == 1


@pytest.mark.parametrize("language", ["c", "cpp"])
def test_switched_off_hooks_leave_nothing_behind(lockstep, language):
    done = lockstep.run(*TRACES, program=f"hooks-engine-{language}-off")
    assert (done.returncode, done.stdout) == (0, "0\n")
    assert not list(lockstep.folder.iterdir())
    assert "lockstep" not in symbols(lockstep, f"hooks-engine-{language}-off")
    assert "lockstep" in symbols(lockstep, f"hooks-engine-{language}")


def run_threads(lockstep, *args):
    if not (lockstep.build / "hooks-threads").exists():
        pytest.skip("ThreadSanitizer cannot be combined with AddressSanitizer")
    return lockstep.run(*args, program="hooks-threads")


def test_threads_keep_their_order_without_a_race(lockstep):
    done = run_threads(lockstep)
    assert (done.returncode, done.stderr) == (0, "")
    trace = events(lockstep.folder / "file.jsonl")
    assert [event["count"] for event in trace if event["event"] == "locked"] == list(range(1, 8001))
    for thread in range(4):
        assert [event["count"] for event in trace if event.get("thread") == thread] == list(range(2000))
    assert events(lockstep.folder / "ring.jsonl")[1:] == trace[-50:]
    assert len(events(lockstep.folder / "immediate.jsonl")) == 80
    assert len(events(lockstep.folder / "calls.jsonl")) == 8000


def test_a_planted_race_is_found(lockstep):
    assert "ThreadSanitizer: data race" in run_threads(lockstep, "race").stderr
