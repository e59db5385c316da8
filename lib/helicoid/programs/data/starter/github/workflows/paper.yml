name: Paper
on: [push, pull_request]
permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install --requirement requirements.txt
      # The job's summary lists what changed, and why.
      - run: scons -k strict=1
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: paper
          path: |
            paper.pdf
            figs
