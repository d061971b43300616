#!/usr/bin/env bash
# Fills $OUT as ClusterFuzzLite and OSS-Fuzz expect: each target with its options, dictionary and seeds.
# Run it in the repository's root. It takes SANITIZER and RUSTFLAGS from them.
set -euo pipefail

fuzz/build.sh "$OUT"
rm "$OUT/against-hotspot"
out=$(cd "$OUT" && pwd)
cd fuzz
for target in $(basename -s .options "$out"/*.options); do
    folders=("seeds/$target")
    [[ -d findings/$target ]] && folders+=("findings/$target")
    rm -f "$out/${target}_seed_corpus.zip"
    zip -qr "$out/${target}_seed_corpus.zip" "${folders[@]}"
done
