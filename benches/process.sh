#!/usr/bin/env bash
# Times the whole classnom process on the Debian corpus: against javap, against only inflating,
# on one core and on two, and on ten times the jars.
set -euo pipefail
cd "$(dirname "$0")/.."
. .ci/tools.sh

need_jdk 17
need_packages hyperfine time unzip
corpus=$(tests/fetch-corpus.sh)
cargo build --quiet --release --features cli
cargo build --quiet --release --manifest-path benches/Cargo.toml --bin inflate
classnom=target/release/classnom inflate=benches/target/release/inflate
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Prints the best time of each NAME COMMAND pair, and its ratio to the first.
# The commands take turns, so that a slow spell of the machine falls on all alike.
compare() {
    local arguments=()
    while [ $# -gt 0 ]; do arguments+=(--command-name "$1" "$2") && shift 2; done
    for _ in $(seq "${RUNS:-15}"); do
        hyperfine --style none --runs 1 --export-csv "$work/times" "${arguments[@]}" 2>/dev/null
        tail -n +2 "$work/times"
    done | awk -F, '
        !($1 in best) { names[++count] = $1; best[$1] = $7 }
        $7 < best[$1] { best[$1] = $7 }
        END { for (i = 1; i <= count; i++) printf "  %-44s %9.1f ms %7.2fx\n", names[i], best[names[i]] * 1000, best[names[i]] / best[names[1]] }'
}

echo "Guava"
guava=$corpus/guava.jar
unzip -Z1 "$guava" '*.class' | sed 's/\.class$//' >"$work/classes"
compare "show" "$classnom show $guava" "show --jobs 1" "$classnom show --jobs 1 $guava" \
    "javap -p" "xargs -s 1000000 -a $work/classes $JDK17_HOME/bin/javap -p -cp $guava"

echo "The libraries, on one thread"
libraries=$(echo "$guava" "$corpus"/kotlin-stdlib-[0-9]*.jar "$corpus"/scala-library-[0-9]*.jar)
pairs=("only inflating" "$inflate $libraries")
for command in "find --annotation Deprecated" "find --records" "find --subtype-of Runnable" check show dump; do
    pairs+=("$command" "$classnom $command --jobs 1 $libraries")
done
compare "${pairs[@]}"

# Debian's Kotlin jars are mostly stored, which leaves nothing to inflate; published jars are deflated.
mkdir "$work/packaged" "$work/deflated"
for jar in "$corpus"/*.jar; do
    unzip -Z1 "$jar" '*.class' >/dev/null 2>&1 || continue
    ln -s "$jar" "$work/packaged/"
done
"$JDK17_HOME/bin/java" benches/java/Deflate.java "$work/deflated" "$work"/packaged/*.jar

for jars in packaged deflated; do
    echo "The corpus's jars, $jars"
    pairs=("only inflating" "$inflate $work/$jars/*.jar")
    for name in Deprecated NotNull; do
        for jobs in 1 2; do
            pairs+=("find --annotation $name --jobs $jobs" "$classnom find --annotation $name --jobs $jobs $work/$jars/*.jar")
        done
    done
    compare "${pairs[@]}"
done

echo "Ten times the jars"
once="$work/packaged/*.jar"
ten_times=$(for _ in {1..10}; do echo -n "$once "; done)
RUNS=3 compare once "$classnom find --annotation Deprecated $once" "ten times" "$classnom find --annotation Deprecated $ten_times"
for jars in "$once" "$ten_times"; do
    # shellcheck disable=SC2086 # The patterns are to be expanded.
    command time -f '  peak memory %M KiB' $classnom find --annotation Deprecated $jars >/dev/null
done
