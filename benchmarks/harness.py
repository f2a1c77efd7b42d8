"""What every benchmark suite uses: scratch files, timing beside the parse-only loop, and tables."""
import json
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path

BUILD = Path(__file__).resolve().parent.parent / "build"
Word = str | int | Path


@dataclass
class Measurement:
    seconds: float
    peak_mb: float
    output: str


class Bench:
    """A command's first word is a program in build/, or else on PATH. Commands run in a scratch folder."""

    def __init__(self, folder: Path, scale: float, runs: int) -> None:
        self.folder = folder
        self.scale = scale
        self.runs = runs

    def size(self, full: int) -> int:
        """A size, shrunk by --scale."""
        return max(1, round(full * self.scale))

    def run(self, *command: Word, expect: int = 0) -> str:
        """Runs a command once, untimed, and returns its standard output."""
        done = subprocess.run(self._words(command), cwd=self.folder, capture_output=True, text=True)
        if done.returncode != expect:
            raise SystemExit(f"{shlex.join(self._words(command))}: exit {done.returncode}, not {expect}\n"
                             f"{done.stdout}{done.stderr}")
        return done.stdout

    def once(self, *command: Word, expect: int = 0) -> Measurement:
        """One run, for commands too long to repeat. It must exit with `expect`."""
        usage = self.folder / "usage.txt"
        output = self.run("/usr/bin/time", "-q", "-f", "%e %M", "-o", usage, *self._words(command), expect=expect)
        seconds, kilobytes = usage.read_text().split()
        return Measurement(float(seconds), int(kilobytes) * 1024 / 1e6, output)

    def measure(self, *command: Word, expect: int = 0, runs: int | None = None) -> Measurement:
        """One run that checks the exit code, takes the peak memory and warms the cache; then hyperfine's median."""
        first = self.once(*command, expect=expect)
        export = self.folder / "times.json"
        self.run("hyperfine", "--shell=none", "--ignore-failure", "--runs", runs or self.runs, "--export-json", export,
                 shlex.join(self._words(command)))
        return Measurement(json.loads(export.read_text())["results"][0]["median"], first.peak_mb, first.output)

    def parse_only(self, trace: Word) -> Measurement:
        """The baseline: a one-thread simdjson loop that only parses the file."""
        return self.measure("parse-only", trace)

    @staticmethod
    def table(title: str, columns: list[str], rows: list[list[str]]) -> None:
        """Prints a table in Markdown, as the docs hold it."""
        print(f"\n### {title}\n")
        for row in [columns, ["---"] * len(columns), *rows]:
            print("| " + " | ".join(row) + " |", flush=True)

    @staticmethod
    def _words(command: tuple[Word, ...]) -> list[str]:
        built = BUILD / str(command[0])
        return [str(built if built.is_file() else command[0]), *map(str, command[1:])]
