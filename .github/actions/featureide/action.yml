name: FeatureIDE
description: Unpacks an Eclipse with FeatureIDE, which is on no registry, and names it in FEATUREIDE_LIB.

inputs:
  archive:
    description: The address of a packed Eclipse for Linux with FeatureIDE 3.12.
    required: true
  sha256:
    description: The archive's checksum.
    required: true
  java:
    description: The Java that this Eclipse needs. Packaged ones need 21 since 2024-06, and later ones more.
    required: false

runs:
  using: composite
  steps:
    - uses: actions/setup-java@v5
      with: { distribution: temurin, java-version: "${{ inputs.java || '21' }}" }
    - name: Fetch and unpack Eclipse
      shell: bash
      env:
        ARCHIVE: ${{ inputs.archive }}
        SHA256: ${{ inputs.sha256 }}
      run: |
        : "${ARCHIVE:?Set the variable FEATUREIDE_ARCHIVE, as docs/install.md says}"
        : "${SHA256:?Set the variable FEATUREIDE_SHA256, as docs/install.md says}"
        cd "$RUNNER_TEMP"
        curl --fail --silent --show-error --location --output featureide.archive "$ARCHIVE"
        echo "$SHA256  featureide.archive" | sha256sum --check
        mkdir featureide
        tar -xf featureide.archive -C featureide || unzip -q featureide.archive -d featureide
        settings=$(find "$PWD/featureide" -path '*/configuration/config.ini' -print -quit)
        : "${settings:?The archive holds no Eclipse}"
        echo "FEATUREIDE_LIB=${settings%/configuration/config.ini}" >> "$GITHUB_ENV"
    - name: Install a desktop for Eclipse
      shell: bash
      run: |
        sudo apt-get update -qq
        sudo apt-get install -qq --no-install-recommends xvfb xauth openbox fonts-dejavu-core libwebkit2gtk-4.1-0
