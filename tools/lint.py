"""Runs clang-format, clang-tidy, flake8, mypy and shellcheck on the project, or on the given folders."""
import argparse
import json
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
UNITS = ROOT / "build" / "lint"
COMPILED = {".c", ".cpp"}
Command = list[str]


def project_files(folders: list[str]) -> list[Path]:
    listing = subprocess.check_output(
        ["git", "ls-files", "--cached", "--others", "--exclude-standard", "--", *folders], cwd=ROOT, text=True)
    return [ROOT / name for name in listing.splitlines() if (ROOT / name).is_file()]


def compile_flags() -> dict[Path, tuple[str, ...]]:
    """The flags that decide how each source parses."""
    flags = {}
    for entry in json.loads((ROOT / "build" / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags[Path(entry["file"])] = tuple(word for word in words if word.startswith(("-I", "-D", "-isystem", "-std")))
    return flags


def tidy_commands(sources: list[Path]) -> list[Command]:
    """Joins the sources of a folder into one unit, since most of clang-tidy's time goes into the headers."""
    flags = compile_flags()
    # Sources outside the build, such as fuzzers and sample consumers, see the libraries' headers.
    includes = [f"-I{path}" for path in [ROOT, *ROOT.glob("*/include"), *ROOT.glob("*/src")]]
    groups: dict[tuple[Path, tuple[str, ...]], list[Path]] = defaultdict(list)
    for source in sources:
        text = source.read_text()
        alone = source.suffix == ".c" or "int main(" in text or "LLVMFuzzer" in text or "#define" in text
        outside = (*includes, "-std=c++20") if source.suffix == ".cpp" else tuple(includes)
        groups[source if alone else source.parent, flags.get(source, outside)].append(source)
    UNITS.mkdir(exist_ok=True)
    commands = []
    for (place, options), members in sorted(groups.items(), key=lambda group: -len(group[1])):
        unit = members[0]
        if len(members) > 1:
            unit = UNITS / f"{'-'.join(place.relative_to(ROOT).parts)}-{members[0].stem}.cpp"
            unit.write_text("".join(f'#include "{member}"\n' for member in members))
        commands.append(["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", str(unit), "--", *options])
    return commands


def is_shell(path: Path) -> bool:
    with path.open("rb") as file:
        first = file.readline()
    return path.suffix in {".sh", ".bash"} or (first.startswith(b"#!") and b"sh" in first)


def commands_for(files: list[Path]) -> list[Command]:
    python = [path for path in files if path.suffix == ".py"]
    typed = [path for path in python if ROOT / "tests" not in path.parents]
    tools = [
        (["clang-format", "--dry-run", "--Werror"],
         [path for path in files if path.suffix in COMPILED | {".h", ".hpp"}]),
        (["flake8"], python),
        (["mypy", "--cache-dir", str(UNITS / "mypy")], typed),
        (["shellcheck", "--external-sources"], [path for path in files if is_shell(path)]),
    ]
    quick = [[*tool, *map(str, paths)] for tool, paths in tools if paths]
    return tidy_commands([path for path in files if path.suffix in COMPILED]) + quick


def passes(command: Command) -> bool:
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode:
        print(done.stdout, flush=True)
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("folders", nargs="*")
    options = parser.parse_args()
    files = project_files(options.folders)
    if not files:
        parser.error("no file to lint")
    with ThreadPoolExecutor(options.jobs) as pool:
        results = list(pool.map(passes, commands_for(files)))
    print(f"lint: {results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
