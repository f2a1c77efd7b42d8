#!/usr/bin/env bash
# Checks one trace into a report of its own, unless an earlier run has already decided it.
# usage: check-one.sh REPORT-FOLDER TRACE CHECK-OPTION...
#
# It succeeds whenever it leaves a report: the verdict is for `lockstep merge` to give.
# Set LOCKSTEP to use another program than the lockstep on PATH.
set -euo pipefail
folder=$1 trace=$2
shift 2

name=$(printf '%s\0' "$trace" "$@" | sha256sum | cut -c 1-32)
report=$folder/$name.json
if [[ $report -nt $trace ]] && grep -qE '^\{"format":[0-9]+,"verdict":"(refines|violation)"' "$report"; then
  exit 0
fi

# The draft is hidden, so a run that is killed leaves nothing that `lockstep merge` would read.
mkdir -p "$folder"
draft=$(mktemp "$folder/.$name.XXXXXX")
trap 'rm -f "$draft"' EXIT
status=0
"${LOCKSTEP:-lockstep}" check --json "$@" -- "$trace" >"$draft" || status=$?
((status <= 3)) || exit "$status"
chmod "$(umask -S | tr -d x)" "$draft"
mv "$draft" "$report"
