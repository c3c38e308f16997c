name: tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.15"]
        include:  # the two systems on which Numba can be missing
          - {os: macos-15-intel, python: "3.14"}
          - {os: windows-11-arm, python: "3.11"}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Run the tests
        shell: bash
        run: echo yes | python run.py test  # yes, install Qt's libraries on Linux

  checks:
    name: lint, install and wheels
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0  # .ci/run installs from this clone's git URL
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: echo yes | .ci/run
      - run: .venv/bin/python .ci/wheels.py
