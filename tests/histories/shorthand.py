"""A short way to write histories in tests."""
import json


def txn(name, ops, event="commit", **fields):
    """`ops` is like "r x 1; w y 2; append l 3; r l [3]"."""
    parts = [op.split(maxsplit=2) for op in ops.split(";") if op.strip()]
    parsed = [[kind, key, json.loads(value)] for kind, key, value in parts]
    return {"event": event, "txn": name, "ops": parsed, **fields}


def cited(report):
    return sorted(cause["line"] for cause in report["violation"]["related"])


def message(report):
    return report.get("message") or report["violation"]["message"]
