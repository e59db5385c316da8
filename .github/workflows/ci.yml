name: CI
on: [push, pull_request]
permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/cache@v4
        with:
          path: data/cache
          key: data-${{ hashFiles('data/datasets.toml') }}
      # .ci/run never downloads, so the data are brought into the cache first.
      - run: ./run scons data=real build/data
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: gallery
          path: figs
