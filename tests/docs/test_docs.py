"""Runs the commands in the README and the docs, and follows their links.

In a `console` block, each `$ command` runs in Bash, in one scratch folder for the page. The lines under it
must appear in its output, in order; `...` matches anything. A block opened as `LANGUAGE file=NAME` is
written to that file first.
"""
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/**/*.md")])
BLOCK = re.compile(r"^```(\S*)(?: file=(\S+))?\n(.*?)^```$", re.M | re.S)
each_page = pytest.mark.parametrize("page", PAGES, ids=[str(page.relative_to(ROOT)) for page in PAGES])


def commands_in(block):
    for part in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command, expected = re.match(r"((?:.*\\\n)*.*)\n((?s:.*))", part).groups()
        yield command, [line for line in expected.splitlines() if line.strip()]


def first_missing(expected, output):
    lines = iter(" ".join(line.split()) for line in output.splitlines())
    for wanted in expected:
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in wanted.split("..."))
        if wanted.strip() != "..." and not any(re.fullmatch(pattern, line) for line in lines):
            return wanted
    return None


def run_page(text, lockstep):
    for name in ("examples", "instrumentation", "schemas"):
        (lockstep.folder / name).symlink_to(ROOT / name)
    (lockstep.folder / "build").symlink_to(lockstep.build)
    environment = {**os.environ, "PATH": f"{lockstep.build}:{os.environ['PATH']}", "HOME": str(lockstep.folder)}
    for language, name, block in BLOCK.findall(text):
        if name:
            lockstep.write(name, block)
        for command, expected in commands_in(block) if language == "console" else []:
            done = subprocess.run(["bash", "-c", command], cwd=lockstep.folder, env=environment, text=True, timeout=600,
                                  stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            missing = first_missing(expected, done.stdout)
            assert missing is None, f"$ {command}\n{done.stdout}\nlacks: {missing}"
            assert done.returncode in ((0, 1, 2, 3) if expected else (0,)), f"$ {command}\n{done.stdout}"


@each_page
def test_commands(page, lockstep):
    run_page(page.read_text(), lockstep)


@pytest.mark.parametrize("block", ["$ echo one\ntwo\n", "$ false\n", "$ echo a; echo b\nb\na\n"])
def test_a_wrong_example_is_caught(block, lockstep):
    with pytest.raises(AssertionError):
        run_page(f"```console\n{block}```\n", lockstep)


@each_page
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", BLOCK.sub("", page.read_text())):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], anchor
