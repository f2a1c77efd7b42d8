"""The JSON Schemas accept what the product reads and writes, and refuse what it refuses."""
import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from traces import FAULTY, LONG_FORK, SOUND, abort, begin, during, read, transaction

ROOT = Path(__file__).resolve().parents[2]
STORAGE = ("--model", "storage")
SMALL = ("--set", "keys=2", "--set", "txns=2", "--set", "clients=2")


def validator(name):
    schema = json.loads((ROOT / f"schemas/{name}.schema.json").read_text())
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def events_in(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def test_recorded_and_mapped_events_are_valid(lockstep):
    lockstep.run("--events", 600, "--output", "t.jsonl", program="wiredtiger-workload", check=True)
    lockstep.run("map", "t.jsonl", "--mapping", "storage-history", "--output", "h.jsonl", check=True)
    for name, trace in (("storage-event", "t.jsonl"), ("history-event", "h.jsonl")):
        events, schema = events_in(lockstep.folder / trace), validator(name)
        assert len(events) > 20
        for event in events:
            schema.validate(event)


@pytest.mark.parametrize("schema, model, event", [
    ("storage-event", "storage", {"event": "begin", "txn": "t"}),
    ("storage-event", "storage", begin("t", -1)),
    ("storage-event", "storage", begin("t", [1, 2, 3])),
    ("storage-event", "storage", read("t", "k", status="busy")),
    ("storage-event", "storage", begin("t", 1, state={"durable": 1})),
    ("storage-event", "storage", {**abort("t"), "return": 3}),
    ("history-event", "kvs:si", transaction("t", "c", ["x", "k", 1])),
    ("history-event", "kvs:si", transaction("t", "c", ["w", "k"])),
    ("history-event", "kvs:si", transaction("t", "c", ["w", "k", 1], view="t")),
])
def test_a_bad_event_is_refused_by_both(lockstep, schema, model, event):
    assert not validator(schema).is_valid(event)
    assert lockstep.check([event], "--model", model)["verdict"] == "error"


def test_every_kind_of_report_is_valid(lockstep):
    lockstep.write("faulty.jsonl", FAULTY)
    reports = [lockstep.check(content, *STORAGE) for content in (SOUND, FAULTY, "", "{}\n")]
    reports.append(lockstep.check([during(event, 0, 9) for event in [*FAULTY, read("t2", "k1", "b")]], *STORAGE))
    reports += [lockstep.check(LONG_FORK, "--model", model) for model in ("kvs:si", "kvs:all")]
    reports += [lockstep.report(command, "kvs:si", "--against", level, *SMALL)
                for command in ("explore", "prove") for level in ("kvs:psi", "kvs:ser")]
    reports.append(lockstep.report("shrink", "faulty.jsonl", *STORAGE, "--output", "small.jsonl"))
    reports.append(lockstep.report("merge", lockstep.write("reports.json", reports)))
    reports.append(lockstep.report("no-such-command"))
    schema = validator("report")
    for report in reports:
        schema.validate(report)
    assert not schema.is_valid({**reports[0], "verdict": "violation"})
    assert not schema.is_valid({**reports[1], "violation": {**reports[1]["violation"], "line": 0}})
