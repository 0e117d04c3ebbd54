# Copy to .github/workflows/ in a project that has m32c-gdbserver among its devDependencies.
name: Firmware scenarios
on: [push, pull_request]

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
      - run: npm ci
      - run: npx m32c-gdbserver test scenarios --shard ${{ matrix.shard }}/2 --artifacts results --junit results/junit.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results-${{ matrix.shard }}
          path: results
