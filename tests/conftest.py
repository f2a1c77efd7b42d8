"""Fixtures for the tests that drive the built programs."""
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("LOCKSTEP_BUILD", ROOT / "build"))
VERDICTS = ["refines", "violation", "error", "inconclusive"]


class Lockstep:
    """Runs the built programs in a scratch folder."""

    root = ROOT
    build = BUILD

    def __init__(self, folder):
        self.folder = folder

    def run(self, *args, program="lockstep", stdin="", **options):
        return subprocess.run([BUILD / program, *map(str, args)], cwd=self.folder, input=stdin,
                              capture_output=True, text=isinstance(stdin, str), timeout=600, **options)

    def report(self, *args, **options):
        """The --json report, whose verdict must agree with the exit code."""
        done = self.run(*args, "--json", **options)
        assert done.stdout, done.stderr
        report = json.loads(done.stdout)
        assert VERDICTS.index(report["verdict"]) == done.returncode
        return report

    def listing(self, *args):
        return json.loads(self.run("list", *args, "--json", check=True).stdout)

    def write(self, name, content):
        """Writes bytes, text, or a list of events as JSON Lines, and returns the name."""
        if isinstance(content, list):
            content = "".join(json.dumps(event) + "\n" for event in content)
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def check(self, content, *args):
        return self.report("check", self.write("trace.jsonl", content), *args)


@pytest.fixture
def lockstep(tmp_path):
    return Lockstep(tmp_path)
