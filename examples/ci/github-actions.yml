# Copy to .github/workflows/firmware.yml, and set EMULATOR. It runs the scenarios in scenarios/.
name: Firmware
on: [push, pull_request]

env:
  # End it with #TAG or #COMMIT to pin a version.
  EMULATOR: git+https://example.com/OWNER/m32c-gdbserver.git

jobs:
  scenarios:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Install the emulator
        run: |
          npm install --prefix "$RUNNER_TEMP/m32c" "$EMULATOR"
          echo "$RUNNER_TEMP/m32c/node_modules/.bin" >> "$GITHUB_PATH"
      # Build or download the firmware here.
      - run: >
          m32c-gdbserver test scenarios --shard ${{ matrix.shard }}/${{ strategy.job-total }}
          --junit results/junit.xml --artifacts results
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results-${{ matrix.shard }}
          path: results
