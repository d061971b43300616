#!/usr/bin/env bash
# Fetches the output of javac, kotlinc, scalac, groovyc and Clojure from Debian's packages.
# Nothing is installed: the jars land in $CLASSNOM_CORPUS, or in target/corpus-jars.
set -euo pipefail

corpus=${CLASSNOM_CORPUS:-$(cd "$(dirname "$0")/.." && pwd)/target/corpus-jars}
packages=(kotlin scala scala-library groovy libclojure-java libguava-java
    libchecker-framework-java libeclipse-jdt-core-java)

if [ "$(cat "$corpus/.packages" 2>/dev/null)" != "${packages[*]}" ]; then
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    chmod 777 "$work" # apt downloads as a user of its own
    (cd "$work" && apt-get download -qq "${packages[@]}")
    mkdir -p "$corpus"
    for deb in "$work"/*.deb; do dpkg-deb --extract "$deb" "$work/root"; done
    find "$work/root" -type f -name '*.jar' -exec cp -t "$corpus" {} +
    echo "${packages[*]}" >"$corpus/.packages"
fi
echo "$corpus"
