name: CI

on:
  push:
    branches: ["**"]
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

  featureide:
    name: The generator and the plug-in, in FeatureIDE
    if: vars.FEATUREIDE_ARCHIVE != '' || github.ref_type == 'tag' # a release without the archive must fail, not skip
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-python@v6
        with: { python-version: "3.11" }
      - uses: ./.github/actions/featureide
        with:
          archive: ${{ vars.FEATUREIDE_ARCHIVE }}
          sha256: ${{ vars.FEATUREIDE_SHA256 }}
          java: ${{ vars.FEATUREIDE_JAVA }}
      - run: make test-java
      - uses: actions/upload-artifact@v5
        if: ${{ !cancelled() }}
        with: { name: screenshots, path: java-bridge/eclipse/target/workbench, if-no-files-found: ignore }

  binaries:
    name: Wheels and runtimes
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-python@v6
        with: { python-version: "3.11" }
      - run: make test-runtimes
      - run: tar -czf runtimes.tar.gz build/release/runtimes # an artifact would lose the executable bits
      - uses: actions/upload-artifact@v5
        with: { name: runtimes, path: runtimes.tar.gz, if-no-files-found: error }
      - uses: actions/upload-artifact@v5
        with: { name: wheels, path: dist/*.whl, if-no-files-found: error }

  systems:
    name: The wheel on ${{ matrix.os }}, Python ${{ matrix.python }}
    needs: binaries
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
          python -m pip install "sammy-fide[cluster]" pandas psutil pytest
      - name: Test it, and the Java client with it
        run: |
          python -m release.installs.suite
          prefix=$(python -c "import sys; print(sys.prefix)")
          cd java-bridge && mvn test "-Dsammy.python=$prefix"

  runtimes:
    name: The runtime for ${{ matrix.target }}
    needs: binaries
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04-arm, target: linux.aarch64 }
          - { os: windows-2025, target: win32.x86_64 }
          - { os: macos-15, target: macosx.aarch64 }
          - { os: macos-15-intel, target: macosx.x86_64 }
    runs-on: ${{ matrix.os }}
    defaults:
      run: { shell: bash }
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/download-artifact@v6
        with: { name: runtimes }
      - name: Sample and verify the sample models
        env:
          RUNTIME: build/release/runtimes/${{ matrix.target }}
        run: |
          tar -xzf runtimes.tar.gz "$RUNTIME"
          "$RUNTIME/python" release/trial.py sample-models

  release:
    if: github.ref_type == 'tag'
    needs: [source, featureide, systems, runtimes]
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
      - uses: ./.github/actions/featureide
        with:
          archive: ${{ vars.FEATUREIDE_ARCHIVE }}
          sha256: ${{ vars.FEATUREIDE_SHA256 }}
          java: ${{ vars.FEATUREIDE_JAVA }}
      - uses: actions/download-artifact@v6
        with: { name: wheels, path: dist }
      - uses: actions/download-artifact@v6
        with: { name: runtimes }
      - name: Build the update site from the runtimes that were tested, and try it
        run: |
          tar -xzf runtimes.tar.gz
          make --assume-old=runtimes .venv/release-tools test-update-site
      - name: Publish
        env:
          GH_TOKEN: ${{ github.token }}
        run: >-
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          dist/*.whl dist/sammy-update-site.zip java-bridge/dist/*.jar
