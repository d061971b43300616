#!/usr/bin/env bash
# Prints the lines of each module that the corpus, the seeds and the findings reach together.
# The lines themselves go to fuzz/coverage/lines.txt.
#
# LLVM_SUFFIX  selects tools of the LLVM that `rustc -vV` names, as in LLVM_SUFFIX=-22
# CORPUS       as for run.sh
set -euo pipefail
corpus=$(realpath -m "${CORPUS:-$(dirname "$0")/corpus}")
cd "$(dirname "$0")"
source=$(cd ../src && pwd)

fuzzers=target/fuzzers-coverage
SANITIZER=coverage ./build.sh $fuzzers
rm -rf coverage
mkdir coverage
log=coverage/last-run.log
for target in $(basename -s .options $fuzzers/*.options); do
    for folder in {"$corpus",seeds,findings}/"$target"; do
        [[ -d $folder ]] || continue
        LLVM_PROFILE_FILE=coverage/%m.profraw find "$folder" -type f -exec "$fuzzers/$target" {} + 2>"$log" ||
            { tail -n 50 "$log" >&2; exit 1; }
    done
done
"llvm-profdata${LLVM_SUFFIX:-}" merge --sparse coverage/*.profraw -o coverage/all.profdata

llvm_cov() {
    "llvm-cov${LLVM_SUFFIX:-}" "$@" --instr-profile coverage/all.profdata $fuzzers/class --sources "$source"
}
llvm_cov show --show-instantiations=false >coverage/lines.txt
llvm_cov export --format lcov --summary-only | awk -F: -v source="$source/" '
    $1 == "SF" { module = substr($2, length(source) + 1); sub("/.*", "", module) }
    $1 == "LF" { lines[module] += $2 }
    $1 == "LH" { reached[module] += $2 }
    END { for (it in lines) printf "%-10s %5d of %5d lines %6.1f%%\n", it, reached[it], lines[it], 100 * reached[it] / lines[it] }
' | sort
