#!/usr/bin/env bash
# Times classnom, its Rust peers, ASM and java.lang.classfile on the classes under PATH...
# Set ASM_JAR to use another ASM than Debian's.
set -euo pipefail
here=$(dirname "$0")
. "$here/../.ci/tools.sh"

need_jdk 25
if [ -z "${ASM_JAR:-}" ]; then
    need_packages libasm-java
    ASM_JAR=$(dpkg -L libasm-java | grep '/asm\.jar$')
fi
exec cargo run --quiet --release --manifest-path "$here/Cargo.toml" -- --jvm "$JDK25_HOME/bin/java" "$ASM_JAR" "$@"
