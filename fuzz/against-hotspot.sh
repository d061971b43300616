#!/usr/bin/env bash
# Compares our verdicts with HotSpot 25's for SECONDS: on the seeds, the findings and the corpora that
# run.sh has grown, and then on mutants of those. Each kind of disagreement is shrunk and kept in
# fuzz/artifacts/hotspot/, and makes the exit status 1.
#
#   fuzz/against-hotspot.sh SECONDS
#
# CORPUS, ARTIFACTS, FUZZERS and SEED are as for run.sh. One seed and corpus always give the same mutants.
# With RUNS, it makes that many, however long they take, and leaves the corpora out.
set -euo pipefail
if [[ ! ${1:-} =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: fuzz/against-hotspot.sh SECONDS" >&2
    exit 2
fi
here=$(cd "$(dirname "$0")" && pwd)
. "$here/../.ci/tools.sh"
jdk=$(find_jdk 25) || { echo "this needs JDK 25: set JDK25_HOME" >&2; exit 2; }
if [[ ! ${FUZZERS:-} ]]; then
    FUZZERS=$here/target/fuzzers-none
    SANITIZER=none "$here/build.sh" "$FUZZERS"
fi

if [[ ${RUNS:-} ]]; then
    export FIXED_RUNS=$RUNS CORPUS=/dev/null SEED=${SEED:-1}
    set -- 86400
fi

TIMEFORMAT='%U user and %S system CPU seconds, the JVM included'
time "$FUZZERS/against-hotspot" "$1" "${SEED:-$RANDOM$RANDOM}" "$jdk" "$here/hotspot/Judge.java" \
    "${ARTIFACTS:-$here/artifacts}/hotspot" "$here/findings/hotspot" \
    {"$here/seeds","$here/findings","${CORPUS:-$here/corpus}"}/{verify,class,generated}
