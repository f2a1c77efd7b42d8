"""The package, and projects outside the checkout that use it."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from traces import FAULTY, SOUND

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LOCKSTEP_BUILD", ROOT / "build"))
SANITIZED = "LOCKSTEP_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()
OTHER_LIBRARIES = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("Boost", "fmt", "spdlog", "simdjson",
                                                                          "PkgConfig")]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    return next(folder.glob("lockstep_*.deb"))


@pytest.fixture(scope="module")
def prefix(package):
    run("dpkg-deb", "--extract", package, package.parent / "root")
    return package.parent / "root/usr"


@pytest.fixture(scope="module")
def git_url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("origin") / "lockstep"
    shutil.copytree(ROOT, folder, ignore=lambda at, names: [
        name for name in names if Path(at) == ROOT and name.startswith((".", "build"))])
    run("git", "init", "-q", "-b", "main", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm", "Copy", cwd=folder)
    return folder.as_uri()


def build_consumer(folder, *options, targets=("all",)):
    shutil.copytree(ROOT / "tests/install/consumer", folder / "consumer")
    flags = ["-DCMAKE_CXX_FLAGS=-fsanitize=address,undefined"] if SANITIZED else []
    run("cmake", "-S", "consumer", "-B", "out", "-G", "Ninja", *flags, *options, cwd=folder)
    run("cmake", "--build", "out", "-j", 2, "--target", *targets, cwd=folder)
    return folder / "out"


def assert_records(lockstep, built):
    for seen, verdict in (("a", "refines"), ("b", "violation")):
        run(built / "record", "t.jsonl", seen, cwd=lockstep.folder)
        assert lockstep.report("check", "t.jsonl", "--model", "storage")["verdict"] == verdict


def assert_counts(lockstep, built):
    for second, verdict in ((2, "refines"), (1, "violation")):
        lockstep.write("c.jsonl", [{"event": "draw", "client": "a", "ticket": n} for n in (1, second)])
        assert lockstep.report("check", "c.jsonl", "--model", "counter",
                               program=built / "counter")["verdict"] == verdict


def test_the_installed_program_checks(lockstep, package, prefix):
    program = prefix / "bin/lockstep"
    version = run("dpkg-deb", "--field", package, "Version").strip()
    assert run(program, "--version") == f"lockstep {version}\n"
    assert "libsimdjson" in run("dpkg-deb", "--field", package, "Depends")
    for trace, verdict in ((SOUND, "refines"), (FAULTY, "violation")):
        assert lockstep.report("check", lockstep.write("t", trace), "--model", "storage",
                               program=program)["verdict"] == verdict


def test_a_consumer_of_the_package(lockstep, prefix):
    built = build_consumer(lockstep.folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert_records(lockstep, built)
    assert_counts(lockstep, built)


def test_the_installed_hooks_need_no_other_library(lockstep):
    run("cmake", "--install", BUILD, "--prefix", lockstep.folder / "prefix")
    assert_records(lockstep, build_consumer(lockstep.folder, f"-DCMAKE_PREFIX_PATH={lockstep.folder}/prefix",
                                            "-DLOCKSTEP_HOOKS_ONLY=ON", *OTHER_LIBRARIES))


def test_fetched_hooks_need_no_other_library(lockstep, git_url):
    assert_records(lockstep, build_consumer(lockstep.folder, f"-DGIT_URL={git_url}", "-DLOCKSTEP_HOOKS_ONLY=ON",
                                            *OTHER_LIBRARIES, targets=["record"]))


@pytest.mark.skipif(not os.environ.get("LOCKSTEP_SLOW_TESTS"), reason="it compiles the whole library again")
def test_a_consumer_of_the_fetched_checker(lockstep, git_url):
    assert_counts(lockstep, build_consumer(lockstep.folder, f"-DGIT_URL={git_url}", targets=["counter"]))


def test_the_fetched_checker_offers_its_targets(lockstep, git_url):
    built = build_consumer(lockstep.folder, f"-DGIT_URL={git_url}", targets=["CMakeFiles/counter.dir/counter.cpp.o"])
    assert "liblockstep_cli.a" in run("ninja", "-C", built, "-t", "commands", "counter")


def test_only_users_headers_are_installed_and_they_are_complete(prefix):
    headers = list((prefix / "include").rglob("*.h*"))
    names = {str(header.relative_to(prefix / "include")) for header in headers}
    assert {"lockstep/main.hpp", "lockstep/hooks.h"} <= names
    assert not {name for name in names if "/internal/" in name or "indexed" in name}
    for header in headers:
        assert set(re.findall(r'#include "(.*)"', header.read_text())) <= names, header
        assert not re.search(r"#include <(z3|simdjson|nlohmann|toml|CLI|fmt)", header.read_text()), header


def test_the_manual_page_has_every_option(lockstep, prefix):
    page = run("man", "--warnings", "--local-file", prefix / "share/man/man1/lockstep.1",
               env={**os.environ, "MANWIDTH": "200", "LC_ALL": "C"})
    assert "troff" not in page
    for command in re.findall(r"^  ([a-z]+) ", lockstep.run("--help").stdout, re.M):
        for option in re.findall(r"^  (--[a-z-]+)", lockstep.run(command, "--help").stdout, re.M):
            assert option in page


@pytest.mark.parametrize("line, offered", [
    ("lockstep sh", ["shrink"]), ("lockstep check t.jsonl --ju", ["--junit"]), ("lockstep check t", ["t.jsonl"]),
    ("lockstep check --model kvs:ps", ["psi"]), ("lockstep explore shar", ["sharded"]), ("lockstep check --jobs ", [])])
def test_completion(lockstep, prefix, line, offered):
    lockstep.write("t.jsonl", "")
    script = 'source "$0"; COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDBREAKS=" :"; _lockstep; echo "${COMPREPLY[@]}"'
    assert run("bash", "-c", script, prefix / "share/bash-completion/completions/lockstep", line,
               cwd=lockstep.folder).split() == offered


def test_the_model_in_the_docs_is_the_one_that_the_consumer_builds():
    assert (ROOT / "tests/install/consumer/counter.cpp").read_text() in (ROOT / "docs/adding-a-model.md").read_text()
