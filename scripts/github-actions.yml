# Checks a library's symrs.toml on every commit, and with more time every night.
# Copy it to .github/workflows/symrs.yml, and set the repository variables SYMRS_GIT_URL and SYMRS_REVISION.
name: symrs

on:
  push:
  pull_request:
  schedule:
    - cron: "17 2 * * *"

permissions:
  contents: read
  security-events: write

jobs:
  verify:
    runs-on: ubuntu-24.04
    env:
      SYMRS_GIT_URL: ${{ vars.SYMRS_GIT_URL }}
      SYMRS_REVISION: ${{ vars.SYMRS_REVISION }}
    steps:
      - uses: actions/checkout@v4
      - run: sudo apt-get update && sudo apt-get install -y clang-19 llvm-19-dev libpolly-19-dev libz3-dev libzstd-dev pkg-config

      - id: binary
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/symrs
          key: symrs-binary-${{ vars.SYMRS_REVISION }}
      - if: steps.binary.outputs.cache-hit != 'true'
        run: cargo install --locked --git "$SYMRS_GIT_URL" --rev "$SYMRS_REVISION"

      # symrs checks each stored result against the files' contents, so any earlier cache will do.
      - uses: actions/cache/restore@v4
        with:
          path: .symrs
          key: symrs-results-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: symrs-results-
      - name: Verify
        run: >
          symrs batch symrs.toml --retry ${{ github.event_name == 'schedule' && '--timeout 3600' || '' }}
          --junit reports/junit.xml --sarif reports/symrs.sarif --html reports/index.html --emit-tests reports/tests
      - if: always()
        uses: actions/cache/save@v4
        with:
          path: .symrs
          key: symrs-results-${{ github.run_id }}-${{ github.run_attempt }}

      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: symrs-reports
          path: reports
      - if: always() && hashFiles('reports/symrs.sarif') != ''
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: reports/symrs.sarif
