"""`lockstep map`, `lockstep init`, and a program with a model of its own."""
import json

import pytest

LOG = [{"lvl": "I", "what": "txnStart", "ctx": {"tx": 7, "snapshot": "1f"}}, {"lvl": "I", "what": "gc"},
       {"lvl": "I", "what": "calls", "ctx": {"tx": 7}, "all": [{"verb": "PUT", "k": "a", "v": 1, "rc": "OK"},
                                                               {"verb": "GET", "k": "a", "v": 1, "rc": "OK"},
                                                               {"verb": "GET", "k": "b", "rc": "MISS"}]},
       {"lvl": "I", "what": "txnCommitted", "ctx": {"tx": 7, "ts": 32}, "durable": 32}]
STALE = json.loads(json.dumps(LOG).replace('"GET", "k": "a", "v": 1', '"GET", "k": "a", "v": 0'))


def draft(lockstep, events, *args):
    done = lockstep.run("init", lockstep.write("log", events), "--model", "storage", *args)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def mapping(lockstep):
    return lockstep.write("m.toml", draft(lockstep, LOG).replace('action = "FILL-IN"', "stutter = true"))


def test_a_draft_is_refused_until_it_is_filled_in(lockstep):
    report = lockstep.check(LOG, "--mapping", lockstep.write("m.toml", draft(lockstep, LOG)))
    assert report["verdict"] == "error" and "still to be filled in" in report["message"]


def test_a_finished_draft_passes_the_log_and_catches_a_bug(lockstep, mapping):
    report = lockstep.check(LOG, "--mapping", mapping)
    assert (report["verdict"], report["steps"], report["state_checks"]) == ("refines", 5, 1)
    assert lockstep.check(STALE, "--mapping", mapping)["violation"]["line"] == 3


def test_the_logs_text_stays_text_in_a_draft(lockstep):
    events = [{"n": 'abort"\n[[step]]\x1b', "a/b\n": "x\ny", "txn": 1}]
    text = draft(lockstep, events, "--event", "/n")
    assert "\x1b" not in text
    done = lockstep.run("map", "log", "--mapping", lockstep.write("m.toml", text))
    assert done.stdout == '{"event":"abort","txn":1}\n'


def test_init_keeps_an_existing_file_and_needs_events(lockstep):
    lockstep.write("m.toml", "mine")
    assert lockstep.run("init", lockstep.write("log", LOG), "--model", "storage", "--output", "m.toml").returncode == 2
    assert (lockstep.folder / "m.toml").read_text() == "mine"
    assert "no event" in lockstep.run("init", lockstep.write("empty", ""), "--model", "storage").stderr


@pytest.mark.parametrize("events, verdict", [(LOG, "refines"), (STALE, "violation")])
def test_the_mapped_trace_checks_like_the_log(lockstep, mapping, events, verdict):
    log = lockstep.write("log", events)
    report = lockstep.report("map", log, "--mapping", mapping, "--output", "steps", "--origins")
    assert report["steps"] == 5
    assert json.loads((lockstep.folder / "steps").read_text().splitlines()[1])["mapped_from"] == "log:3"
    assert lockstep.report("check", "steps", "--model", "storage")["verdict"] == verdict


def test_a_log_that_cannot_be_mapped_whole_gives_no_trace_that_passes(lockstep, mapping):
    log = lockstep.write("log", LOG + [{"what": "new"}])
    done = lockstep.run("map", log, "--mapping", mapping)
    assert done.returncode == 2 and "log:5" in done.stderr
    assert lockstep.report("check", "-", "--model", "storage", stdin=done.stdout)["verdict"] == "inconclusive"
    assert lockstep.run("map", log, "--mapping", mapping, "--output", "steps").returncode == 2
    assert not (lockstep.folder / "steps").exists()


def check_lease(lockstep, old="", new=""):
    log = (lockstep.root / "examples/custom-model/service.log").read_text()
    assert old in log
    return lockstep.report("check", "-", "--mapping", "lock-service", program="lease", stdin=log.replace(old, new))


def test_the_lease_log_passes_though_it_is_out_of_order(lockstep):
    report = check_lease(lockstep)
    assert (report["verdict"], report["events"], report["steps"], report["state_checks"]) == ("refines", 11, 7, 5)


@pytest.mark.parametrize("old, new, line, clause", [
    ('"at":250', '"at":240', 11, "lease-free"), ('"fence":3', '"fence":2', 10, "token-grows"),
    ('"at":140', '"at":150', 5, "in-time"), ('"from":"s-94"', '"from":"s-81"', 10, "is-holder"),
    ('"owner":null', '"owner":"s-81"', 8, "holder"),
])
def test_each_planted_lease_bug_is_caught(lockstep, old, new, line, clause):
    violation = check_lease(lockstep, old, new)["violation"]
    assert (violation["line"], violation["clause"]) == (line, clause)


@pytest.mark.parametrize("old, new, verdict, cause", [
    ('"ping"', '"pong"', "error", ":4: unknown event"), ('"at":100,', "", "error", ':3: the event lacks "at"'),
    ('"index":6', '"index":1', "inconclusive", ":11: this step belongs before"),
])
def test_a_cpp_mapping_says_what_it_cannot_map(lockstep, old, new, verdict, cause):
    report = check_lease(lockstep, old, new)
    assert report["verdict"] == verdict and cause in report["message"]
