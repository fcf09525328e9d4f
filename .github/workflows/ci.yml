name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    # The scripts install Chromium with apt, and Ubuntu has it only as a snap.
    container: rust:1.95.0-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: apt-get update -qq && apt-get install -y -qq python3-dev python3-venv
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run

  targets:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup toolchain install 1.95.0 --profile minimal && rustup default 1.95.0
      - run: bash .ci/targets

  # A shared runner is noisy, so the ratios are printed and never asserted.
  arm-ratios:
    runs-on: ubuntu-24.04-arm
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95.0 --profile minimal && rustup default 1.95.0
      - name: Print the ratios as the race chooses, on NEON, and on scalar code
        run: |
          cases=(extend-16 extend-20-bn254 extend-20-m31 plonky3-lde-goldilocks product-16 r1cs-prove-13)
          for limit in "" neon portable; do
            printf '### Backend: %s\n\n~~~\n' "${limit:-by the race}"
            ECFFT_LDE_BACKEND=$limit cargo bench --quiet --all-features --bench ratios -- "${cases[@]}"
            printf '~~~\n\n'
          done | tee --append "$GITHUB_STEP_SUMMARY"

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      # Golden files are compared byte for byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95.0 --profile minimal --component clippy && rustup default 1.95.0
      - run: cargo clippy --package ecfft-lde --all-features -- -D warnings
      - run: cargo test --package ecfft-lde --all-features --lib --test golden

  ark-circom:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95.0 --profile minimal && rustup default 1.95.0
      - run: cargo test --manifest-path crates/groth16/tests/ark-circom/Cargo.toml
