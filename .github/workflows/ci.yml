name: CI
on: [push, pull_request]
permissions:
  contents: read

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/cache@v5
        with:
          path: data/cache
          key: data-${{ hashFiles('data/datasets.toml') }}
          enableCrossOsArchive: true
      # The checks never download, so the data are brought into the cache first.
      # On Windows, ./run is run.cmd.
      - run: ./run scons data=real build/data
      - if: matrix.system == 'ubuntu-latest'
        run: .ci/run
      # Elsewhere, the README's two commands.
      - if: matrix.system != 'ubuntu-latest'
        run: ./run pytest
      - if: matrix.system != 'ubuntu-latest' && !cancelled()
        run: ./run scons -k strict=1 data=real
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: gallery-${{ matrix.system }}-${{ matrix.python }}
          path: figs
