"""What a process leaves behind, however it ends. Each transaction of the child is four events."""
import os
import resource
import shlex
import signal
import subprocess
import time

import pytest


def child(lockstep, *args, file_limit=None):
    def set_limits():
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if file_limit is not None:
            resource.setrlimit(resource.RLIMIT_FSIZE, (file_limit, file_limit))

    return lockstep.run(*args, program="hooks-child", preexec_fn=set_limits,
                        env={**os.environ, "TMPDIR": str(lockstep.folder)})


def check(lockstep, *args):
    return lockstep.report("check", "trace.jsonl", "--model", "storage", *args)


def outcome(lockstep, *args):
    report = check(lockstep, *args)
    return report["verdict"], report["events"]


def kill_when(lockstep, args, ready):
    trace = lockstep.folder / "trace.jsonl"
    command = [lockstep.build / "hooks-child", *map(str, args)]
    with subprocess.Popen(command, cwd=lockstep.folder, stdin=subprocess.PIPE) as process:
        deadline = time.monotonic() + 60
        while not (trace.exists() and ready(trace)) and time.monotonic() < deadline:
            time.sleep(0.001)
        process.kill()
    assert process.returncode == -signal.SIGKILL


@pytest.mark.parametrize("sink", ["file", "immediate", "ring", "spdlog"])
@pytest.mark.parametrize("ending, events", [("close", 36), ("exit", 36), ("quick-exit", 36), ("last-words", 37)])
def test_every_event_is_flushed_at_exit(lockstep, sink, ending, events):
    assert child(lockstep, sink, ending, 9).returncode == 0
    assert outcome(lockstep) == ("refines", events)


def test_a_crash_leaves_a_prefix(lockstep):
    assert child(lockstep, "file", "crash", 20000).returncode == -signal.SIGABRT
    verdict, events = outcome(lockstep, "--allow-truncated")
    assert verdict == "refines" and events > 50000


def test_immediate_writing_loses_nothing_in_a_crash(lockstep):
    assert child(lockstep, "immediate", "crash", 100).returncode == -signal.SIGABRT
    assert outcome(lockstep) == ("refines", 400)


def test_a_crash_during_a_call_gives_no_false_violation(lockstep):
    assert child(lockstep, "immediate", "crash-in-call", 0).returncode == -signal.SIGABRT
    assert check(lockstep)["verdict"] == "inconclusive"
    assert check(lockstep, "--allow-truncated")["verdict"] == "violation"


@pytest.mark.parametrize("size", [1, 300_000, 3_000_000])
def test_kill_leaves_a_prefix(lockstep, size):
    kill_when(lockstep, ["file", "idle", 1_000_000], lambda trace: trace.stat().st_size >= size)
    assert check(lockstep, "--allow-truncated")["verdict"] == "refines"


def test_an_idle_process_has_written_everything(lockstep):
    kill_when(lockstep, ["file", "idle", 3], lambda trace: trace.read_text().count("\n") == 12)
    assert outcome(lockstep) == ("refines", 12)


def assert_cannot_pass(lockstep):
    report = check(lockstep, "--allow-truncated", "--skip-text-lines")
    assert report["verdict"] == "inconclusive"
    assert "events were lost" in report["message"]
    return report


@pytest.mark.parametrize("sink", ["file", "immediate"])
def test_a_failed_write_cannot_pass_wherever_it_falls(lockstep, sink):
    child(lockstep, sink, "close", 20)
    whole = (lockstep.folder / "trace.jsonl").read_text()
    line_end = whole.index("\n", 2000) + 1
    for limit in [100, line_end - 1, line_end, line_end + 1, len(whole) - 1]:
        done = child(lockstep, sink, "close", 20, file_limit=limit)
        assert done.returncode == 5
        assert "trace.jsonl: File too large" in done.stdout and done.stderr.count("File too large") == 1
        kept = assert_cannot_pass(lockstep)["events"]
        assert whole[:limit].count("\n") - 3 <= kept < 80


def test_a_failed_write_is_reported_though_nobody_closes(lockstep):
    done = child(lockstep, "file", "exit", 50000, file_limit=1_000_000)
    assert done.returncode == 0 and "the trace is incomplete" in done.stderr
    assert_cannot_pass(lockstep)


def test_a_file_with_no_room_for_the_gap_cannot_pass(lockstep):
    assert child(lockstep, "file", "close", 20, file_limit=45).returncode == 5
    assert check(lockstep, "--allow-truncated")["verdict"] in ("inconclusive", "error")


@pytest.mark.parametrize("taken, verdict", [(0, "inconclusive"), (65536, "error")])
def test_a_really_full_disk(lockstep, taken, verdict):
    (lockstep.folder / "disk").mkdir()

    def on_small_disk(script):
        command = ["unshare", "-rm", "sh", "-c", f"mount -t tmpfs -o size=64k none disk && cd disk && {script}"]
        return subprocess.run(command, cwd=lockstep.folder, capture_output=True, text=True)

    if on_small_disk("true").returncode != 0:
        pytest.skip("this user cannot mount a small file system")
    program = shlex.quote(str(lockstep.build / "hooks-child"))
    done = on_small_disk(f"head -c {taken} /dev/zero >other; {program} file close 1000; cp trace.jsonl ..")
    assert "No space left on device" in done.stderr
    assert check(lockstep, "--allow-truncated")["verdict"] == verdict


def test_a_ring_that_has_wrapped_cannot_pass(lockstep):
    child(lockstep, "ring", "close", 11)
    assert_cannot_pass(lockstep)


def test_spdlog_lines_keep_the_loggers_prefix(lockstep):
    child(lockstep, "spdlog", "wrong-read", 1)
    assert "[engine] [info] [child.cpp:" in (lockstep.folder / "trace.jsonl").read_text()
    assert check(lockstep)["violation"]["line"] == 6


def test_spdlog_sink_that_filters_events_is_reported(lockstep):
    done = child(lockstep, "spdlog-deaf", "close", 5)
    assert done.returncode == 5 and "no sink takes their level" in done.stderr
    assert_cannot_pass(lockstep)


def test_spdlog_failed_write_is_reported(lockstep):
    done = child(lockstep, "spdlog", "close", 500, file_limit=10000)
    assert done.returncode == 5 and "lost events" in done.stderr


def test_spdlog_queue_that_overran_cannot_pass(lockstep):
    assert child(lockstep, "overrun", "close", 100).returncode == 0
    assert_cannot_pass(lockstep)


def test_spdlog_file_that_lacks_a_line_cannot_pass(lockstep):
    child(lockstep, "spdlog", "close", 5)
    lines = (lockstep.folder / "trace.jsonl").read_text().splitlines(keepends=True)
    lockstep.write("trace.jsonl", "".join(lines[:6] + lines[7:]))
    assert assert_cannot_pass(lockstep)["events"] == 6


def test_live_pass_leaves_no_file(lockstep):
    done = child(lockstep, "live", "exit", 10)
    assert (done.returncode, done.stderr, list(lockstep.folder.iterdir())) == (0, "", [])


@pytest.mark.parametrize("sink, code", [("live", -signal.SIGABRT), ("live-history", -signal.SIGABRT), ("live-exit", 7)])
def test_live_violation_prints_a_command_that_shows_it_again(lockstep, sink, code):
    done = child(lockstep, sink, "wrong-read", 10)
    assert done.returncode == code
    explanation, rest = done.stderr.split("The event came from the hook at ")
    assert rest.split(":")[0].endswith("child.cpp")
    again = lockstep.run(*shlex.split(rest.split("Its trace is saved: lockstep")[1]))
    assert (again.returncode, again.stdout) == (1, explanation)
