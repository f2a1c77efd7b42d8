"""The Slurm array script on a real one-node cluster. It needs root: run it with ./run test-slurm."""
import json
import os
import subprocess

from traces import FAULTY, SOUND

# slow.jsonl is a pipe at first, so its check waits until the task is killed.
SCENARIO = r"""
set -eux
submit() { sbatch --parsable --array=0-2 "$@" "$FLEET/array.sbatch" "$FLEET" list reports --model storage; }
mkfifo slow.jsonl
job=$(submit)
until [ "$(ls reports | wc -l)" = 5 ]; do sleep 0.2; done
until [ "$(squeue --noheader --array --format=%K/%T)" = 1/RUNNING ]; do sleep 0.2; done
scancel --signal=KILL "${job}_1"
while [ -n "$(squeue --noheader)" ]; do sleep 0.2; done
"$LOCKSTEP" merge reports --expect-list list --json >first.json || true
stat --format='%n %i' reports/* >first.files

rm slow.jsonl
mv slow.real slow.jsonl
submit --wait
"$LOCKSTEP" merge reports --expect-list list --json >second.json || true
stat --format='%n %i' reports/* >second.files
"""


def test_a_killed_task_is_resumed(lockstep):
    names = ["0.jsonl", "1.jsonl", "2 b.jsonl", "3.jsonl", "slow.jsonl", "5.jsonl"]
    for name in names:
        lockstep.write("slow.real" if name == "slow.jsonl" else name, FAULTY if name == "slow.jsonl" else SOUND)
    lockstep.write("list", "\n".join(names))
    environment = {**os.environ, "LOCKSTEP": str(lockstep.build / "lockstep"),
                   "FLEET": str(lockstep.root / "examples/fleet")}
    subprocess.run(["unshare", "--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc",
                    lockstep.root / "tests/fleet/slurm/cluster.sh", "bash", "-c", SCENARIO],
                   cwd=lockstep.folder, env=environment, check=True, timeout=150)

    def result(run):
        return (json.loads((lockstep.folder / f"{run}.json").read_text()),
                set((lockstep.folder / f"{run}.files").read_text().splitlines()))

    first, first_files = result("first")
    second, second_files = result("second")
    assert first["verdict"] == "inconclusive"
    assert [report["files"] for report in first["reports"] if report["verdict"] != "refines"] == [["slow.jsonl"]]
    assert (second["verdict"], second["missing"], second["violation"]["file"]) == ("violation", [], "slow.jsonl")
    assert len(second_files) == 6 and len(first_files & second_files) == 5
