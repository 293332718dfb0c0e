PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
VERSION := $(shell sed -n 's/^version = "\([^"]*\)".*/\1/p' pyproject.toml)
MAVEN := cd java-bridge && mvn -Drevision=$(VERSION)
NEED_DESKTOP := .ci/need xvfb-run xvfb xauth openbox fonts-dejavu-core libwebkit2gtk-4.1-0
# `make bridge` leaves the user's FeatureIDE jars here.
FEATUREIDE_JAR := java-bridge/dist/lib/featureide.jar

.PHONY: run test test-python test-checked test-java test-eclipse benchmark benchmark-eclipse lint build bridge featureide-jars
.PHONY: wheels update-site test-update-site test-windows test-arm
.PHONY: runtimes test-runtimes test-windows-runtime test-arm-runtime benchmark-runtime

run: build
	@mkdir -p out
	$(BIN)/sammy sample sample-models/wallbox.uvl -o out/wallbox.csv --report out/wallbox.json --html out/wallbox.html
	@echo "The sample is out/wallbox.csv. Open out/wallbox.html for the report."

test: lint test-java test-python test-checked

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

test-python: build
	@command -v google-chrome >/dev/null || .ci/need chromium chromium || echo "The tests of the HTML page will be skipped."
	$(BIN)/pytest -q --numprocesses auto --maxprocesses 4 --dist worksteal
	.ci/debian-python $(VENV)

# A second build of the kernels, in which an index out of range raises an error. CHECKED_TESTS run on it.
CHECKED_TESTS ?= tests/solver/kernels
test-checked: build
	SAMMY_CHECKED=1 $(BIN)/python setup.py --quiet build --build-base build/checked --build-lib build/checked/lib
	SAMMY_CHECKED=1 $(BIN)/pytest -q --numprocesses auto --maxprocesses 4 -o "pythonpath=build/checked/lib ." $(CHECKED_TESTS)

test-java: build $(if $(FEATUREIDE_LIB),featureide-jars)
	@.ci/need javac default-jdk-headless && .ci/need mvn maven
ifneq ($(FEATUREIDE_LIB)$(wildcard $(FEATUREIDE_JAR)),)
	@$(NEED_DESKTOP) || echo "The test in Eclipse will be skipped."
	$(MAVEN) -Pfeatureide verify
else
	$(MAVEN) test
	@echo "Skipped the tests of the FeatureIDE generator, its command line and the Eclipse plug-in."
	@echo "They need FeatureIDE's jars, which are not on Maven Central: run 'make bridge FEATUREIDE_LIB=DIR' once."
endif

# Only the run in a real Eclipse workbench. Its screenshots go to java-bridge/eclipse/target/workbench.
test-eclipse: build featureide-jars
	@$(NEED_DESKTOP)
	$(MAVEN) -Pfeatureide verify -Dtest=WorkbenchTest -Dsurefire.failIfNoSpecifiedTests=false

# INSTANCES and MODELS name folders of public models, and WHICH another benchmark than the paper's: docs/benchmarks.md.
benchmark: build
	$(BIN)/python -m tests.benchmarks.$(or $(WHICH),paper) $(OPTIONS)

# Eclipse's heap and the time to cancel, on the XML or UVL model in MODEL. FEATUREIDE_LIB must be a whole Eclipse.
benchmark-eclipse: build featureide-jars
	@test -f "$(MODEL)" || { echo "Name a model: make benchmark-eclipse MODEL=FILE" >&2; exit 2; }
	@$(NEED_DESKTOP)
	$(MAVEN) -Pfeatureide verify -Dtest=WorkbenchBenchmark -Dsurefire.failIfNoSpecifiedTests=false \
		-Dsammy.model=$(abspath $(MODEL))

bridge: build featureide-jars
	$(MAVEN) --quiet -Pfeatureide -Dmaven.test.skip package
	@echo "Built" java-bridge/dist/*.jar
	@echo "The Python to name in SAMMY_PYTHON or in Eclipse's preferences is $(abspath $(VENV))"
	@cat java-bridge/dist/lib/left-out.txt 2>/dev/null || true

featureide-jars:
	@.ci/need javac default-jdk-headless && .ci/need mvn maven
	$(if $(FEATUREIDE_LIB),,@test -f $(FEATUREIDE_JAR) ||) $(PYTHON) java-bridge/collect_jars.py "$(FEATUREIDE_LIB)"

# TARGETS="linux.x86_64 win32.x86_64" builds only some platforms.
wheels: $(VENV)/release-tools
	@.ci/need mvn maven
	$(BIN)/python -m release.wheels $(TARGETS)

runtimes: wheels
	@.ci/need patch patch
	@command -v cargo >/dev/null || { echo "cargo 1.82 or later is needed, to fetch Kissat's source" >&2; exit 1; }
	$(BIN)/python -m release.runtime $(TARGETS)

# Lists each runtime's third-party parts with their licences, and holds the list against the files.
test-runtimes: runtimes
	TARGETS="$(TARGETS)" $(BIN)/pytest -q -rP tests/release/check_runtimes.py

update-site: bridge test-runtimes
	$(BIN)/python -m release.update_site $(TARGETS)

# Installs the site into a copy of the Eclipse in FEATUREIDE_LIB, and builds products there with no Python on the PATH.
test-update-site: update-site
	@$(NEED_DESKTOP)
	$(MAVEN) -Pfeatureide verify -Dtest=UpdateSiteCheck -Dsurefire.failIfNoSpecifiedTests=false \
		-Dsammy.site=$(abspath dist/sammy-update-site.zip)

# These two test a wheel, and take long. TESTS="tests/cli -k pipe" goes to pytest.
test-windows:
	@.ci/need wine wine wine64
	$(MAKE) wheels TARGETS=win32.x86_64
	$(BIN)/python -m release.installs.wine $(TESTS)

test-arm:
	@.ci/need qemu-aarch64 qemu-user
	$(MAKE) wheels TARGETS=linux.aarch64
	$(BIN)/python -m release.installs.qemu $(or $(TESTS),tests/solver)

# In these two, a runtime proves berkeleyDB1, or the model in MODEL.
test-windows-runtime:
	@.ci/need wine wine wine64
	$(MAKE) runtimes TARGETS=win32.x86_64
	$(BIN)/python -m release.installs.prove win32.x86_64 $(MODEL)

test-arm-runtime:
	@.ci/need qemu-aarch64 qemu-user
	$(MAKE) runtimes TARGETS=linux.aarch64
	$(BIN)/python -m release.installs.prove linux.aarch64 $(MODEL)

# Times the Linux runtime against this checkout's own build.
benchmark-runtime:
	$(MAKE) runtimes TARGETS=linux.x86_64
	$(MAKE) benchmark WHICH=runtime

$(VENV)/release-tools: $(VENV)/installed
	SAMMY_NO_KERNELS=1 $(BIN)/pip install --quiet --no-build-isolation --editable ".[release]"
	touch $@

# An editable install keeps running an old binary after an edit, so every target recompiles what changed.
build: $(VENV)/installed
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/python -m compileall -q sammy_fide

$(VENV)/installed: pyproject.toml
	@.ci/need c++ g++
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet "setuptools>=77" "cython>=3.3"
	SAMMY_NO_KERNELS=1 $(BIN)/pip install --quiet --no-build-isolation --editable ".[dev,cluster]"
	touch $@
