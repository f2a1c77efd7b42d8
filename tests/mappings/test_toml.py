"""TOML mappings, seen through `map` and `check`."""
import json

import pytest

HEAD = 'model = "storage"\n'
ENGINE = HEAD + """event = "/msg"
stutter = ["ping"]

[[step]]
on = "start"
when = { "/kind" = "user" }
action = "begin"
args.txn = "/id"
args.read_ts = { from = "/ts", as = "hex" }

[[step]]
on = "start"
when = { "/kind" = "system" }
stutter = true

[[step]]
on = ["batch", "batch_and_end"]
each = "/items"
action = { from = "@/op", table = { get = "read", put = "write" } }
args.txn = "/id"
args.key = "@/k"
args.value = "@/v"

[[step]]
on = "batch_and_end"
action = "commit"
args.txn = "/id"
args.commit_ts = { from = ["/ts/t", "/ts/i"] }
state.latest = "/rows"
"""


def engine_log(read=5, row=5):
    return [{"msg": "ping"}, {"msg": "start", "kind": "system"}, {"msg": "start", "kind": "user", "id": 1, "ts": "a"},
            {"msg": "batch", "id": 1, "items": []},
            {"msg": "batch_and_end", "id": 1, "ts": {"t": 11, "i": 2}, "rows": {"k": row},
             "items": [{"op": "put", "k": "k", "v": 5}, {"op": "get", "k": "k", "v": read}]}]


def check(lockstep, mapping, events, *args):
    return lockstep.check(events, "--mapping", lockstep.write("m.toml", mapping), *args)


def steps(lockstep, mapping, events, *args):
    done = lockstep.run("map", lockstep.write("log", events), "--mapping", lockstep.write("m.toml", mapping), *args)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def value_of(lockstep, source, event):
    mapping = HEAD + f'[[step]]\naction = "read"\nargs = {{ txn = "t", key = "k", value = {source} }}'
    return steps(lockstep, mapping, [event])[0].get("value", "left out")


def test_an_event_is_no_step_one_or_many(lockstep):
    assert steps(lockstep, ENGINE, engine_log()) == [
        {"event": "begin", "txn": 1, "read_ts": 10}, {"event": "write", "txn": 1, "key": "k", "value": 5},
        {"event": "read", "txn": 1, "key": "k", "value": 5},
        {"event": "commit", "txn": 1, "commit_ts": [11, 2], "state": {"latest": {"k": 5}}}]


def test_a_pass_counts_its_rules(lockstep):
    report = check(lockstep, ENGINE, engine_log())
    assert (report["verdict"], report["events"], report["steps"], report["state_checks"]) == ("refines", 5, 4, 1)
    assert [(rule["line"], rule["matched"]) for rule in report["rules"]] == [(3, 1), (5, 1), (12, 1), (17, 2), (25, 1)]
    assert not report.get("warnings")


@pytest.mark.parametrize("bug, obligation, rule_line", [({"read": 6}, "guard", 17), ({"row": 6}, "update", 25)])
def test_a_violation_shows_the_event_and_the_rule(lockstep, bug, obligation, rule_line):
    violation = check(lockstep, ENGINE, engine_log(**bug))["violation"]
    assert (violation["line"], violation["obligation"], violation["mapping_line"]) == (5, obligation, rule_line)
    assert violation["event"] == engine_log(**bug)[4]


def test_rules_and_pointers_that_never_matched_draw_warnings(lockstep):
    mapping = ENGINE.replace('args.txn = "/id"', 'args.txn = "/id"\nargs.ignore_prepare = "/ignroe"', 1)
    warnings = "\n".join(check(lockstep, mapping, engine_log()[2:])["warnings"])
    assert "m.toml:13: the step start -> stutter never matched" in warnings
    assert "m.toml:10: /ignroe found nothing" in warnings


@pytest.mark.parametrize("source, event, expected", [
    ('"/a~1b/1"', {"a/b": [1, 2]}, 2), ('"/x"', {}, "left out"), ('"/x"', {"x": None}, None), ('"x"', {"x": 1}, "x"),
    ('{ value = "/x" }', {"x": 1}, "/x"), ("[1, true]", {}, [1, True]), ("{ value = { a = 1.5 } }", {}, {"a": 1.5}),
    ('{ from = "/x", as = "hex" }', {"x": "0xFF"}, 255), ('{ from = "/x", as = "hex" }', {"x": "f" * 20}, 16**20 - 1),
    ('{ from = "/x", as = "int" }', {"x": "-007"}, -7), ('{ from = "/x", as = "int" }', {"x": "9" * 30}, 10**30 - 1),
    ('{ from = "/x", as = "time" }', {"x": "1970-01-01T01:00:01.000000002+01:00"}, 10**9 + 2),
    ('{ from = ["/x", "/y"], as = "hex" }', {"x": "a", "y": "b"}, [10, 11]),
    ('{ from = ["/x", "/y"] }', {"x": 1}, "left out"),
    ('{ from = [[{ value = "w" }, "/x"]] }', {"x": 1}, [["w", 1]]),
    *[('{ from = "/x", table = { 200 = "a", true = "b", null = "c" } }', {"x": x}, meaning)
      for x, meaning in [(200, "a"), ("200", "a"), (200.0, "a"), (True, "b"), (None, "c")]],
])
def test_sources(lockstep, source, event, expected):
    assert value_of(lockstep, source, event) == expected


def test_when_compares_as_json(lockstep):
    mapping = HEAD + '[[step]]\nstutter = true\n'
    mapping += '[[step]]\nwhen = { "/x" = { a = 1, b = 2 } }\naction = "abort"\nargs.txn = "/n"'
    events = [{"n": 0, "x": {"b": 2, "a": 1.0}}, {"n": 1, "x": {"a": "1", "b": 2}}, {"n": 2}]
    assert [step["txn"] for step in steps(lockstep, mapping, events)] == [0]


def test_a_stutter_is_kept_from_the_rule_for_every_event(lockstep):
    mapping = HEAD + 'stutter = ["ping", 7]\n[[step]]\naction = "abort"\nargs.txn = "/n"'
    events = [{"event": "PING", "n": 0}, {"event": 7, "n": 1}, {"event": "other", "n": 2}, {"n": 3}]
    assert [step["txn"] for step in steps(lockstep, mapping, events)] == [2, 3]


def test_rules_that_pick_elements_keep_the_lists_order_and_report_the_rest(lockstep):
    rule = '[[step]]\neach = "/all"\nwhen = {{ "@/0" = "{}" }}\naction = "{}"\nargs.ts = "@/1"\n'
    mapping = HEAD + rule.format("s", "set_stable") + rule.format("o", "set_oldest")
    events = [{"all": [["s", 1], ["o", 1], ["x", 0], ["s", 2]]}]
    assert [step["event"] for step in steps(lockstep, mapping, events)] == ["set_stable", "set_oldest", "set_stable"]
    assert "no step matched 1 element of /all" in check(lockstep, mapping, events)["warnings"][0]


def test_steps_may_carry_call_and_return(lockstep):
    mapping = HEAD + '[[step]]\naction = "abort"\nargs = { txn = 1, call = "/a", return = "/b" }'
    assert steps(lockstep, mapping, [{"a": 1, "b": 2}]) == [{"event": "abort", "txn": 1, "call": 1, "return": 2}]


def test_edn_logs_and_utf16_mappings(lockstep):
    log = '{:msg :start :kind :user :id :t1 :ts "1"}'
    assert steps(lockstep, ENGINE.encode("utf-16"), log) == [{"event": "begin", "txn": "t1", "read_ts": 1}]


@pytest.mark.parametrize("old, new, line, cause", [
    ('event = "/msg"', 'event = "msg"', 2, "no JSON Pointer"), ("stutter = [", "stuter = [", 3, '"stutter"'),
    ('"begin"', '"begn"', 8, '"begin"'), ("args.read_ts", "args.readts", 10, '"read_ts"'),
    ('as = "hex"', 'as = "octal"', 10, "octal"), ('{ from = "/ts",', '{ form = "/ts",', 10, '"from"'),
    ('{ from = "/ts", as = "hex" }', '"ts"', 10, "a pointer starts with /"), ('"/id"', '"@/id"', 9, "needs `each`"),
    ('args.txn = "/id"\n', "", 5, "begin needs args.txn"), ('put = "write"', 'put = "wirte"', 20, '"write"'),
    ("state.latest", "state.lastest", 30, '"latest"'), ("stutter = true", "", 12, "needs an action"),
    ("stutter = true", 'stutter = true\naction = "abort"', 16, "has no action"),
    ('"/kind"', '"kind"', 7, "no JSON Pointer"),
    ('args.value = "@/v"', 'args.status = "fine"', 23, "not_found"), ('on = "start"', "on = []", 6, "names no event"),
    ('"/rows"', '"/rosw"', 30, "/rosw found nothing"), ('"user"', "2024-01-01", 7, "in quotes"),
    ('"storage"', '"storage', 1, "not valid TOML"), ("stutter = [", "a" + ".a" * 9999 + " = [", 3, "256 levels"),
])
def test_a_wrong_mapping_is_refused_at_its_line(lockstep, old, new, line, cause):
    report = check(lockstep, ENGINE.replace(old, new, 1), engine_log())
    assert report["verdict"] == "error" and f"m.toml:{line}:" in report["message"] and cause in report["message"]


@pytest.mark.parametrize("event, cause", [
    ({"msg": "compact"}, "compact"), ({"msg": "strat"}, '"start"'), ({"text": "start"}, "no /msg"),
    ({"msg": "start", "kind": "other"}, '/kind to be "user"'), ({"msg": "start", "kind": "user", "id": 1}, "no /ts"),
    ({"msg": "start", "kind": "user", "id": 1, "ts": "xyz"}, "hexadecimal"), ({"msg": "batch"}, "list at /items"),
    ({"msg": "start", "kind": "user", "id": 1, "ts": 10}, "hexadecimal"), ({"msg": "batch", "items": [{}]}, "no @/op"),
    ({"msg": "batch", "items": [{"op": "scan"}]}, "table lacks"),
])
def test_an_event_that_does_not_fit_is_an_error(lockstep, event, cause):
    report = check(lockstep, ENGINE, [{"msg": "ping"}, event])
    assert report["message"].startswith("trace.jsonl:2:") and cause in report["message"]


def test_only_stutters_are_no_pass(lockstep):
    assert check(lockstep, ENGINE, engine_log()[:2])["verdict"] == "inconclusive"
