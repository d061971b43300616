name: Fuzz

on:
  schedule:
    - cron: "23 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    strategy:
      fail-fast: false
      matrix:
        include:
          - { toolchain: stable, sanitizer: none }
          - { toolchain: nightly, sanitizer: address }
    env:
      RUSTUP_TOOLCHAIN: ${{ matrix.toolchain }}
      SANITIZER: ${{ matrix.sanitizer }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      # A cache entry cannot be replaced, so each run saves its own and starts from the latest.
      - uses: actions/cache/restore@v4
        with:
          path: fuzz/corpus
          key: fuzz-corpus-${{ matrix.sanitizer }}-${{ github.run_id }}
          restore-keys: fuzz-corpus-
      - run: fuzz/run.sh 300
      # A night with a finding keeps what the corpora have gained too.
      - if: ${{ !cancelled() }}
        uses: actions/cache/save@v4
        with:
          path: fuzz/corpus
          key: fuzz-corpus-${{ matrix.sanitizer }}-${{ github.run_id }}
      - if: ${{ !cancelled() && matrix.sanitizer == 'none' }}
        uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 25
      - if: ${{ !cancelled() && matrix.sanitizer == 'none' }}
        run: fuzz/against-hotspot.sh 1800
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: findings-${{ matrix.sanitizer }}
          path: fuzz/artifacts
