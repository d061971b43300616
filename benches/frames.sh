#!/usr/bin/env bash
# Times computing the frames of the classes under PATH... in classnom, ASM and java.lang.classfile.
# Set ASM_JAR to use another ASM than Debian's.
set -euo pipefail
here=$(dirname "$0")
. "$here/../.ci/tools.sh"

need_jdk 25
if [ -z "${ASM_JAR:-}" ]; then
    need_packages libasm-java
    ASM_JAR=$(dpkg -L libasm-java | grep '/asm\.jar$')
fi
exec cargo run --quiet --release --manifest-path "$here/Cargo.toml" --bin frames -- "$JDK25_HOME" "$ASM_JAR" "$@"
