#!/usr/bin/env bash
#SBATCH --job-name=lockstep
#SBATCH --requeue
#
# Checks the traces named in a list as a Slurm array: of N tasks, each takes every Nth line.
# Submit it again, with the same arguments, to resume. Afterwards run
#   lockstep merge REPORT-FOLDER --expect-list TRACE-LIST
#
# usage: sbatch --array=0-99 array.sbatch THIS-FOLDER TRACE-LIST REPORT-FOLDER CHECK-OPTION...
# (Slurm runs a copy of this script, so it must be told where check-one.sh is.)
set -euo pipefail
scripts=$1 list=$2 folder=$3
shift 3

line=0 failed=0
while IFS= read -r trace || [[ $trace ]]; do
  [[ $trace ]] || continue
  if ((line++ % SLURM_ARRAY_TASK_COUNT == SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN)); then
    "$scripts/check-one.sh" "$folder" "$trace" "$@" </dev/null || failed=1
  fi
done <"$list"
exit "$failed"
