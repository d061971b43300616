#!/usr/bin/env bash
# Builds the fuzzers into FOLDER: for each target a program, its options and its dictionary.
# The targets share one program, which goes by the name of its file, so they take one link.
#
#   fuzz/build.sh FOLDER [CARGO_OPTION...]
#   SANITIZER=address RUSTUP_TOOLCHAIN=nightly fuzz/build.sh FOLDER
set -euo pipefail
mkdir -p "${1:?usage: fuzz/build.sh FOLDER}"
out=$(cd "$1" && pwd)
cd "$(dirname "$0")"

sanitizer=${SANITIZER:-none}
flags="--cfg fuzzing --cfg classnom_small_limits"
if [[ $sanitizer == coverage ]]; then
    flags+=" -C instrument-coverage"
else
    # Loads are traced for the cost oracles, which count them.
    flags+=" -C passes=sancov-module"
    for option in level=4 inline-8bit-counters pc-table trace-compares trace-loads; do
        flags+=" -C llvm-args=-sanitizer-coverage-$option"
    done
    [[ $sanitizer == none ]] || flags+=" -Z sanitizer=$sanitizer"
fi

# With a --target, the flags spare build scripts and macros.
host=$(rustc -vV | sed -n 's/^host: //p')
folder=${CARGO_TARGET_DIR:-target}/$sanitizer
RUSTFLAGS="${RUSTFLAGS:-} $flags" cargo build --quiet --release --bin class --example against-hotspot "${@:2}" \
    --target "$host" --target-dir "$folder"

cp --remove-destination "$folder/$host"/release/{class,examples/against-hotspot} "$out"
LIST_TARGETS=1 LLVM_PROFILE_FILE=/dev/null "$out/class" 2>/dev/null | while read -r target dictionary options; do
    [[ $target == class ]] || ln -f "$out/class" "$out/$target"
    [[ $dictionary == - ]] || cp "dictionaries/$dictionary.dict" "$out/$target.dict"
    # shellcheck disable=SC2086
    printf '%s\n' '[libfuzzer]' $options >"$out/$target.options"
done
