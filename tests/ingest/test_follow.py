"""--follow checks a log while it is written."""
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

START = '{"event":"begin","txn":"t","read_ts":1,"n":1}\n{"event":"write","txn":"t","key":"k","value":1,"n":2}\n'
GOOD = '{"event":"read","txn":"t","key":"k","value":1,"n":3}\n'
BAD = '{"event":"read","txn":"t","key":"k","value":2,"n":4}\n'


class Follower:
    def __init__(self, lockstep, *args):
        self.process = subprocess.Popen([lockstep.build / "lockstep", "check", *args, "--model", "storage", "--follow",
                                         "--json"], cwd=lockstep.folder, stdout=subprocess.PIPE)

    def let_catch_up(self):
        """Waits until it has gone to sleep several more times, which it does only with nothing to read."""
        def sleeps():
            status = Path(f"/proc/{self.process.pid}/status").read_text()
            return int(status.split("\nvoluntary_ctxt_switches:")[1].split()[0])

        def is_polling():
            handled = Path(f"/proc/{self.process.pid}/status").read_text().split("SigCgt:")[1].split()[0]
            return int(handled, 16) >> (signal.SIGINT - 1) & 1

        deadline = time.monotonic() + 60
        enough = None
        while enough is None or sleeps() < enough:
            assert self.process.poll() is None and time.monotonic() < deadline
            if enough is None and is_polling():
                enough = sleeps() + 5
            time.sleep(0.01)

    def report(self):
        return json.loads(self.process.communicate(timeout=60)[0])


@pytest.fixture
def follow(lockstep):
    followers = []

    def start(*args):
        followers.append(Follower(lockstep, *args))
        followers[-1].let_catch_up()
        return followers[-1]
    yield start
    for follower in followers:
        follower.process.kill()
        follower.process.communicate()


@pytest.fixture
def log(lockstep):
    return lockstep.folder / lockstep.write("live.log", START)


def append(path, text):
    with open(path, "a") as file:
        file.write(text)


def test_it_waits_at_a_partial_line_and_stops_at_the_violation(follow, log):
    follower = follow(log)
    append(log, GOOD + BAD[:20])
    follower.let_catch_up()
    append(log, BAD[20:])
    assert follower.report()["violation"]["line"] == 4


def test_it_finishes_a_renamed_file_before_its_successor(follow, log):
    follower = follow(log)
    old = log.rename(log.with_suffix(".1"))
    follower.let_catch_up()
    log.touch()
    follower.let_catch_up()
    append(old, GOOD)
    append(log, GOOD + BAD)
    report = follower.report()
    assert (report["events"], report["violation"]["line"]) == (5, 2)


def test_it_sees_a_file_emptied_and_grown_past_its_old_size(follow, log):
    follower = follow(log)
    follower.process.send_signal(signal.SIGSTOP)
    os.waitpid(follower.process.pid, os.WUNTRACED)
    log.write_text(GOOD * 5 + BAD)
    follower.process.send_signal(signal.SIGCONT)
    report = follower.report()
    assert (report["events"], report["violation"]["line"]) == (8, 6)


def test_an_interrupt_reports_how_far_it_came(follow, log):
    append(log, GOOD + BAD[:20])
    follower = follow(log)
    follower.process.send_signal(signal.SIGINT)
    report = follower.report()
    assert report["verdict"] in ("inconclusive", "refines") and report["steps"] == 3


def test_a_merge_waits_for_the_slowest_file(follow, log, lockstep):
    other = lockstep.folder / lockstep.write("other.log", BAD)
    follower = follow(log, other, "--merge-by", "/n")
    append(log, GOOD.replace('"n":3', '"n":9'))
    assert follower.report()["violation"]["file"] == str(other)
