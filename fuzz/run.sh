#!/usr/bin/env bash
# Fuzzes each target for SECONDS, and then minimises its corpus. Exits with 1 if anything was found.
#
#   fuzz/run.sh SECONDS [TARGET...]
#   UNOPTIMISED=1 fuzz/run.sh SECONDS [TARGET...]    for runs so short that the build would take longer
#   SANITIZER=address RUSTUP_TOOLCHAIN=nightly fuzz/run.sh SECONDS [TARGET...]
set -euo pipefail
cd "$(dirname "$0")"

# To libFuzzer, 0 seconds means for ever.
if [[ ! ${1:-} =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: fuzz/run.sh SECONDS [TARGET...]" >&2
    exit 2
fi
seconds=$1
shift
targets=${*:-$(cargo fuzz list)}

options=(--sanitizer "${SANITIZER:-none}" --codegen-units 16)
timeout=10
[[ ${UNOPTIMISED:-} ]] && options+=(--dev) && timeout=120
limits=("-timeout=$timeout" -rss_limit_mb=2048 -malloc_limit_mb=256 -max_len=8192)

dictionary() {
    case $1 in
        class | instructions | mutf8) echo "$1" ;;
        descriptor | signature) echo grammar ;;
        zip | jmod | jimage) echo container ;;
        attribute | element_value | proposed | record_component_info | type_annotation | type_path) echo annotation ;;
    esac
}

cargo fuzz build "${options[@]}"
log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0
for target in $targets; do
    mkdir -p "corpus/$target"
    # libFuzzer adds to the first folder and only reads the others.
    arguments=("corpus/$target" "seeds/$target")
    [[ -d findings/$target ]] && arguments+=("findings/$target")
    arguments+=(-- "${limits[@]}" "-max_total_time=$seconds")
    words=$(dictionary "$target")
    [[ $words ]] && arguments+=("-dict=dictionaries/$words.dict")

    if cargo fuzz run "${options[@]}" "$target" "${arguments[@]}" >"$log" 2>&1; then
        summary=$(grep -a '^Done' "$log")
        if cargo fuzz cmin "${options[@]}" "$target" -- "${limits[@]}" >"$log" 2>&1; then
            echo "$target: $summary"
            continue
        fi
    fi
    grep -av '^#[0-9]' "$log" | tail -n 100 | cut -c 1-2000 >&2
    echo "$target: FAILED; the input is in fuzz/artifacts/$target" >&2
    status=1
done
exit $status
