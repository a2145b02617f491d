name: Tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
        libraries: [newest]
        include:
          - { os: ubuntu-latest, python: "3.11", libraries: oldest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install the libraries that Qt needs
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y libegl1 libgl1 libxkbcommon0 libdbus-1-3 libfontconfig1 fonts-dejavu-core poppler-utils
      - if: matrix.libraries == 'newest'
        run: python run.py test
      - name: Test with the lower bounds of the dependencies
        if: matrix.libraries == 'oldest'
        run: |
          pip install uv
          uv venv
          uv pip compile pyproject.toml --resolution lowest-direct -o oldest.txt
          uv pip install --editable '.[test]' --constraint oldest.txt
          .venv/bin/python -m pytest --numprocesses=auto
