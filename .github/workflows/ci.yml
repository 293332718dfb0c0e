name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  source:
    name: Lint and tests, from source
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-python@v6
        with: { python-version: "3.11" }
      - run: make test

  wheels:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-python@v6
        with: { python-version: "3.11" }
      - run: make wheels
      - uses: actions/upload-artifact@v5
        with: { name: wheels, path: dist/*.whl, if-no-files-found: error }

  systems:
    name: The wheel on ${{ matrix.os }}, Python ${{ matrix.python }}
    needs: wheels
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, windows-2025, macos-15, macos-15-intel]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    defaults:
      run: { shell: bash }
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-python@v6
        with: { python-version: "${{ matrix.python }}" }
      - uses: actions/setup-java@v5
        with: { distribution: temurin, java-version: "17" }
      - uses: actions/download-artifact@v6
        with: { name: wheels, path: dist }
      - name: Install the wheel
        run: |
          python -m pip install --no-index --no-deps --find-links dist sammy-fide
          python -m pip install "sammy-fide[cluster]" psutil pytest
      - name: Test it, and the Java client with it
        run: |
          python -m tests.install.suite
          prefix=$(python -c "import sys; print(sys.prefix)")
          cd java-bridge && mvn test "-Dsammy.python=$prefix"

  release:
    if: github.ref_type == 'tag'
    needs: [source, systems]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-python@v6
        with: { python-version: "3.11" }
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(python -c 'from release.tools import VERSION; print(VERSION)')"
      - name: Fetch FeatureIDE, which is on no registry
        env:
          ARCHIVE: ${{ vars.FEATUREIDE_ARCHIVE }}
          SHA256: ${{ vars.FEATUREIDE_SHA256 }}
        run: |
          : "${ARCHIVE:?Set the variables FEATUREIDE_ARCHIVE and FEATUREIDE_SHA256, as docs/install.md says}"
          cd "$RUNNER_TEMP"
          curl --fail --location --output featureide.archive "$ARCHIVE"
          echo "$SHA256  featureide.archive" | sha256sum --check
          mkdir featureide
          tar -xf featureide.archive -C featureide || unzip -q featureide.archive -d featureide
          echo "FEATUREIDE_LIB=$(dirname "$(find "$PWD/featureide" -name eclipse.ini -print -quit)")" >> "$GITHUB_ENV"
      - uses: actions/download-artifact@v6
        with: { name: wheels, path: dist }
      - name: Build the update site from the wheels that were tested, and try it
        run: make --assume-old=wheels .venv/release-tools test-update-site
      - name: Publish
        env:
          GH_TOKEN: ${{ github.token }}
        run: >-
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          dist/*.whl dist/sammy-update-site.zip java-bridge/dist/*.jar
