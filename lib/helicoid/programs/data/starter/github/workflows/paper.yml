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
          python-version: "PYTHON_VERSION"
      # strace shows what each step reads. Add any other TeX packages that the manuscript needs.
      - run: |
          wanted=strace
          if git ls-files | grep -q '\.tex$'; then
            wanted="$wanted latexmk biber ghostscript lmodern texlive-latex-recommended
              texlive-latex-extra texlive-fonts-recommended texlive-font-utils texlive-science
              texlive-bibtex-extra texlive-xetex texlive-luatex"
          fi
          sudo apt-get update
          echo "$wanted" | xargs sudo apt-get install --yes --no-install-recommends
      - run: pip install --requirement requirements.txt
      # The job's summary lists what changed, and why.
      - run: scons -k strict=1
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: paper
          path: |
            **/*.pdf
            figs
