"""Files stored with a release keep opening. The samples in each numbered folder must never be edited."""
import json
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parent / "1"
REPORTS = [json.loads(line) for line in (SAMPLES / "reports.json").read_text().splitlines()]
KEPT_FIELDS = ("file", "line", "obligation", "clause", "blame", "anomaly", "expected", "actual", "mapping_line")


@pytest.mark.parametrize("stored", REPORTS, ids=[report["files"][0] for report in REPORTS])
def test_a_stored_trace_gives_its_stored_result(lockstep, stored):
    lockstep.folder = SAMPLES
    mapping = ["--mapping", stored["mapping"]] if "mapping" in stored else []
    report = lockstep.report("check", *stored["files"], "--model", stored["model"], *mapping)
    assert set(stored) <= set(report)
    for field in ("verdict", "events", "steps", "state_checks"):
        assert report[field] == stored[field]
    for field in KEPT_FIELDS:
        assert report.get("violation", {}).get(field) == stored.get("violation", {}).get(field)


def test_stored_reports_merge_whole(lockstep):
    assert lockstep.report("merge", SAMPLES / "reports.json")["reports"] == REPORTS
