#!/usr/bin/env bash
# Fuzzes each target for SECONDS, and prints its mutants and CPU time. Exits with 1 if anything was found.
#
#   fuzz/run.sh SECONDS [TARGET...]
#
# SANITIZER  as for build.sh
# JOBS       how many targets run at once; the default is one for each core
# CORPUS     where the corpora grow; the default is fuzz/corpus
# ARTIFACTS  where findings go; the default is fuzz/artifacts
# FUZZERS    a folder that build.sh has filled, to spare the build
# SEED       libFuzzer's seed; the default is a random one
# RUNS       for CI: the seeds, the findings and this many mutants, which are the same each time. Coverage
#            does not guide them, no limit depends on the clock, and SECONDS, SEED and CORPUS have no effect
set -euo pipefail

# To libFuzzer, 0 seconds means for ever.
if [[ ! ${1:-} =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: fuzz/run.sh SECONDS [TARGET...]" >&2
    exit 2
fi
here=$(cd "$(dirname "$0")" && pwd)
export here seconds=$1 CORPUS=${CORPUS:-$here/corpus} ARTIFACTS=${ARTIFACTS:-$here/artifacts}
shift
if [[ ! ${FUZZERS:-} ]]; then
    export FUZZERS=$here/target/fuzzers-${SANITIZER:-none}
    "$here/build.sh" "$FUZZERS"
fi

FUZZERS=$(cd "$FUZZERS" && pwd)

fixed() {
    local output
    if output=$(cd "$here" && FIXED_RUNS=$RUNS "$FUZZERS/$1" 2>&1); then
        printf '%-22s passed %9d mutants\n' "$1" "$RUNS"
    else
        cut -c 1-1000 <<<"$output" >&2
        echo "$1: FAILED; after a panic, the input is fuzz/artifacts/$1/fixed" >&2
        return 1
    fi
}

fuzz() {
    local target=$1 program=$FUZZERS/$1 corpus=$CORPUS/$1 log=$ARTIFACTS/$1.log TIMEFORMAT='%U %S' options times
    [[ -f $program.options ]] || { echo "$target: there is no such target" >&2; return 1; }
    mkdir -p "$corpus" "$ARTIFACTS/$target"
    mapfile -t options < <(sed '1d; s/^/-/' "$program.options")
    options+=(-timeout=60 -rss_limit_mb=2048 -malloc_limit_mb=256 "-artifact_prefix=$ARTIFACTS/$target/")

    # libFuzzer adds to the first folder and only reads the others.
    local run=("$corpus" "$here/seeds/$target" "-max_total_time=$seconds" "-seed=${SEED:-0}" -print_final_stats=1)
    [[ -d $here/findings/$target ]] && run+=("$here/findings/$target")
    [[ -f $program.dict ]] && run+=("-dict=$program.dict")
    local outcome=passed
    times=$({ time "$program" "${options[@]}" "${run[@]}" >"$log" 2>&1; } 2>&1) || outcome=FAILED
    # libFuzzer first replays the corpus, and counts that among its executions and against its time.
    local all replayed
    all=$(sed -n 's/^stat::number_of_executed_units: *//p' "$log" | tail -n 1)
    replayed=$(sed -n 's/^#\([0-9]*\)\tINITED.*/\1/p' "$log")
    local mutants=$((${all:-0} - ${replayed:-${all:-0}}))
    printf '%-22s %s %9d mutants %8.1f CPU seconds\n' "$target" $outcome $mutants "$(awk 'END { print $1 + $2 }' <<<"$times")"
    [[ $outcome == FAILED ]] || ((mutants > 0)) || echo "$target: replaying the corpus took all the time" >&2
    if [[ $outcome == FAILED ]]; then
        grep -av -e '^#[0-9]' -e NEW_FUNC "$log" | tail -n 60 | cut -c 1-1000 >&2
        return 1
    fi
    # After a short run, minimising would take longer than the run did.
    if ((seconds >= 60)) && mkdir -p "$corpus.new" && "$program" "${options[@]}" -merge=1 "$corpus.new" "$corpus" >>"$log" 2>&1; then
        rm -r "$corpus" && mv "$corpus.new" "$corpus"
    fi
}
export -f fixed fuzz

[[ $# -gt 0 ]] || set -- $(basename -s .options "$FUZZERS"/*.options)
printf '%s\n' "$@" | xargs -P "${JOBS:-$(nproc)}" -n 1 bash -c 'if [[ ${RUNS:-} ]]; then fixed "$0"; else fuzz "$0"; fi' || exit 1
