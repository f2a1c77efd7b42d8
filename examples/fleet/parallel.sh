#!/usr/bin/env bash
# Checks each trace named in a list with GNU parallel, then merges the reports. Run it again to resume.
# usage: parallel.sh TRACE-LIST REPORT-FOLDER CHECK-OPTION...
#
# For several machines that share the files, set PARALLEL='--sshloginfile HOSTS --workdir .'
set -euo pipefail
list=$1 folder=$2
shift 2
here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")

mkdir -p "$folder"
# A task that dies leaves no report, and the merge says so.
grep -v '^$' "$list" | parallel --quote "$here/check-one.sh" "$folder" {} "$@" || true
exec "${LOCKSTEP:-lockstep}" merge "$folder" --expect-list "$list"
