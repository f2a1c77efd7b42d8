"""The verdicts, errors and terminal behaviour of `lockstep check`."""
import json
import os
import pty
import signal
import subprocess
import time

import pytest
from traces import FAULTY, SOUND, abort, begin, late_commit, read, write

STORAGE = ("--model", "storage")


def test_a_pass_says_what_was_checked_and_what_never_occurred(lockstep):
    done = lockstep.run("check", lockstep.write("t.jsonl", SOUND), *STORAGE)
    assert done.returncode == 0
    assert "7 events, 7 steps and 0 state comparisons checked" in done.stdout
    assert "never occurred: remove, abort, set_stable, set_oldest and rollback_to_stable" in done.stdout


def test_a_violation_is_explained(lockstep):
    done = lockstep.run("check", "-", *STORAGE, stdin="".join(json.dumps(event) + "\n" for event in FAULTY))
    assert done.returncode == 1
    for words in ['t2 read k1 and found nothing, but must see "a"', "<stdin>:7", 'expected "a", actual null',
                  "4 <= 5, so t2 sees it though it began earlier", "the caller kept the contract", "6 steps passed"]:
        assert words in done.stdout


@pytest.mark.parametrize("event, words", [
    ({"event": "perpare", "txn": "t1", "prepare_ts": 3}, 'unknown event "perpare"; did you mean "prepare"?'),
    ({"event": "prepare", "txn": "t1", "prepareTs": 3}, 'lacks "prepare_ts"; did you mean it by "prepareTs"?'),
    ({"event": "prepare", "txn": "t1", "prepare_ts": None}, 'lacks "prepare_ts": it is null'),
    ({"event": "prepare", "txn": "t1", "prepare_ts": -1}, '"prepare_ts" must be a timestamp'),
    ({"event": "abort", "txn": ["t1"]}, '"txn" must be a string or an integer'),
    ({"event": "abort", "txn": "t1", "TXN": "t2"}, '"txn" is given twice'),
    ({"evnet": "abort"}, 'is "evnet" a misspelling'),
    ({"msg": "abort"}, "--mapping"),
    (read("t1", "k", status="ok"), 'lacks "value"'),
    (read("t1", "k", status="notfound"), 'did you mean "not_found"?'),
    (read("t1", "k", state={"latests": {}}), 'did you mean "latest"?'),
    (read("t1", "k", state={"latest": 3}), '"latest" must be an object'),
    (read("t1", "k", call=1), "which the earlier events lack"),
])
def test_a_bad_event_is_an_error_at_its_line(lockstep, event, words):
    report = lockstep.check([begin("t1", 1), event], *STORAGE)
    assert report["verdict"] == "error"
    assert report["message"].startswith("trace.jsonl:2: ") and words in report["message"]


def test_a_near_miss_of_an_optional_field_draws_one_warning(lockstep):
    trace = [begin("t1", 1, ignoreprepare=True, thread=3), begin("t2", 1, ignoreprepare=True)]
    assert lockstep.check(trace, *STORAGE)["warnings"] == [
        'trace.jsonl:1: the field "ignoreprepare" is ignored; did you mean "ignore_prepare"?']
    assert "warnings" not in lockstep.check([begin("t1", 1, thread=3)], *STORAGE)


@pytest.mark.parametrize("args, words", [
    (["chek"], 'did you mean "check"?'),
    (["check"], "needs a TRACE"),
    (["check", "t.jsonl"], "--model"),
    (["check", "t.jsonl", "--modle", "storage"], 'did you mean "--model"?'),
    (["check", "t.jsonl", "--model", "storag"], 'did you mean "storage"?'),
    (["check", "t.jsonl", *STORAGE, "--set", "mark=repeat"], 'did you mean "marks"?'),
    (["check", "t.jsonl", *STORAGE, "--set", "marks=yes"], "advance or repeat"),
    (["check", "t.jsonl", *STORAGE, "--clock-error", "1.5"], "whole number"),
    (["check", "t.jsonl", *STORAGE, "--initial-value", "zero"], "must be JSON"),
    (["check", "absent.jsonl", *STORAGE], "absent.jsonl"),
])
def test_bad_usage_is_an_error_report(lockstep, args, words):
    lockstep.write("t.jsonl", SOUND)
    report = lockstep.report(*args)
    assert report["verdict"] == "error" and words in report["message"]


def test_nothing_checked_is_no_pass(lockstep):
    assert lockstep.check("", *STORAGE)["verdict"] == "inconclusive"


def test_a_cut_off_line_is_inconclusive_unless_a_violation_came_first(lockstep):
    def cut(trace):
        return "".join(json.dumps(event) + "\n" for event in trace) + '{"event":"ab'

    assert "trace.jsonl:8: the last line is cut off" in lockstep.check(cut(SOUND), *STORAGE)["message"]
    assert lockstep.check(cut(SOUND), *STORAGE, "--allow-truncated")["verdict"] == "refines"
    assert lockstep.check(cut(FAULTY), *STORAGE)["verdict"] == "violation"


def test_control_characters_reach_neither_text_nor_json(lockstep):
    nasty = "\x1b[2J\x07\x7f\x9b\u202e"
    name = lockstep.write("a\x1b]0;b.jsonl", late_commit(None, key=nasty, value=nasty))
    for form in ([], ["--json"]):
        done = lockstep.run("check", name, *STORAGE, *form)
        assert done.returncode == 1 and not set(done.stdout) & set("\x1b\x07\x7f\x9b\u202e")
    assert json.loads(done.stdout)["violation"]["expected"] == nasty


def test_a_report_that_cannot_be_written_is_an_error(lockstep):
    with open("/dev/full", "w") as full:
        done = subprocess.run([lockstep.build / "lockstep", "check", lockstep.write("t.jsonl", SOUND), *STORAGE,
                               "--json"],
                              cwd=lockstep.folder, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and "cannot write to standard output" in done.stderr


class Terminal:
    """Runs `check -` with its output on a pseudo-terminal."""

    def __init__(self, lockstep, **environment):
        self.screen, output = pty.openpty()
        os.set_blocking(self.screen, False)
        self.shown = ""
        self.child = subprocess.Popen([lockstep.build / "lockstep", "check", "-", *STORAGE], stdin=subprocess.PIPE,
                                      stdout=output, stderr=output, env={"TERM": "xterm", **environment})

    def send(self, events):
        self.child.stdin.write("".join(json.dumps(event) + "\n" for event in events).encode())
        self.child.stdin.flush()

    def read(self):
        try:
            while True:
                self.shown += os.read(self.screen, 65536).decode()
        except BlockingIOError:
            return self.shown


@pytest.mark.parametrize("environment, coloured", [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_on_a_terminal_unless_refused(lockstep, environment, coloured):
    terminal = Terminal(lockstep, **environment)
    terminal.send(FAULTY)
    assert terminal.child.wait(60) == 1
    assert "violation:" in terminal.read() and ("\x1b[1;31m" in terminal.shown) == coloured


def test_progress_shows_and_ctrl_c_says_how_far_the_check_came(lockstep):
    terminal = Terminal(lockstep)
    for _ in range(1200):
        terminal.send([begin("t", 1), write("t", "k", 1), abort("t")])
        if "a second" in terminal.read():
            break
        time.sleep(0.05)
    terminal.child.send_signal(signal.SIGINT)
    assert terminal.child.wait(60) == 3
    assert "a second" in terminal.read()
    assert "interrupted after" in terminal.shown and "at <stdin>:" in terminal.shown


def test_list_names_what_the_other_commands_take(lockstep):
    listing = lockstep.listing()
    assert {"storage", "kvs:si"} <= {row["name"] for row in listing["models"]}
    assert {"commit_order", "marks", "rollback"} <= {row["name"] for row in listing["settings"]}
    assert "jepsen" in {row["name"] for row in listing["mappings"]}
    assert "sharded" in {row["name"] for row in listing["subjects"]}
    assert "lost-version" in {row["name"] for row in listing["faults"]}
