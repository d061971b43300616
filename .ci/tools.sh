# Finds, or else installs, what the checks and the benchmarks need. Source it from bash.

# Installs the Debian packages that are missing.
need_packages() {
    local missing=() package root=()
    for package; do dpkg -s "$package" >/dev/null 2>&1 || missing+=("$package"); done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || root=(sudo)
    "${root[@]}" apt-get update -qq
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}" >/dev/null
}

# Prints the home of the JDK of one release: from JDK<release>_HOME, JAVA_HOME, PATH, or beside those.
find_jdk() {
    local setting=JDK$1_HOME homes=() home candidate
    [ -z "${!setting:-}" ] || homes+=("${!setting}")
    [ -z "${JAVA_HOME:-}" ] || homes+=("$JAVA_HOME")
    if home=$(command -v javac); then homes+=("$(dirname "$(dirname "$(readlink -f "$home")")")"); fi
    for home in "${homes[@]}"; do
        for candidate in "$home" "$(dirname "$home")"/*; do
            if [ -x "$candidate/bin/javac" ] && grep -qs "^JAVA_VERSION=\"$1[.\"]" "$candidate/release"; then
                echo "$candidate"
                return
            fi
        done
    done
    return 1
}

# Exports JDK<release>_HOME. A JDK that is missing comes from the distribution, or else from Adoptium.
need_jdk() {
    local home arch
    if ! home=$(find_jdk "$1"); then
        need_packages "openjdk-$1-jdk-headless" 2>/dev/null || true
        if ! home=$(find_jdk "$1"); then
            home=${XDG_CACHE_HOME:-$HOME/.cache}/classnom/jdk-$1
            arch=$(uname -m)
            if [ ! -x "$home/bin/javac" ]; then
                need_packages curl ca-certificates
                mkdir -p "$home"
                curl -fsSL "https://api.adoptium.net/v3/binary/latest/$1/ga/linux/${arch/x86_64/x64}/jdk/hotspot/normal/eclipse" |
                    tar -xz --strip-components=1 -C "$home"
            fi
        fi
    fi
    export "JDK$1_HOME=$home"
}

need_rust() {
    export PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
    command -v c++ >/dev/null || need_packages g++
    command -v git >/dev/null || need_packages git
    if ! command -v cargo >/dev/null; then
        need_packages curl ca-certificates
        curl -fsSL https://sh.rustup.rs | sh -s -- -y --no-modify-path
    fi
    cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
    cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
}
