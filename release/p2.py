"""Eclipse's own tools for update sites, run from their bundles on Maven Central."""

import tempfile
from pathlib import Path

from release.tools import cached, digest, fetch_jars, run

_POM = Path(__file__).with_name("p2-tools.xml")
_FRAMEWORK = ("org.eclipse.osgi-", "org.eclipse.osgi.compatibility.state-", "org.eclipse.equinox.launcher-")
_STARTED = ("org.apache.felix.scr-", "org.eclipse.equinox.common-", "org.eclipse.core.runtime-")
_NO_BUNDLES = ("osgi.annotation-", "osgi.core-")


def application(name: str, *arguments: str | Path) -> str:
    """Run the Eclipse application org.eclipse.equinox.p2.NAME, and return its output."""
    tools = cached(f"p2/{digest(_POM.read_bytes())}", lambda to: fetch_jars("copy-dependencies", f"-f={_POM}", to))
    framework, extension, launcher = (next(tools.glob(f"{prefix}*.jar")) for prefix in _FRAMEWORK)
    bundles = [
        f"reference:file:{jar}" + ("@2:start" if jar.name.startswith(_STARTED) else "")
        for jar in sorted(tools.glob("*.jar"))
        if not jar.name.startswith(_FRAMEWORK + _NO_BUNDLES)
    ]
    with tempfile.TemporaryDirectory() as home:
        properties = {
            "osgi.framework": f"file:{framework}",
            "osgi.framework.extensions": f"reference:file:{extension}",  # the publisher reads manifests with it
            "osgi.compatibility.bootdelegation": "true",
            "osgi.bundles": ",".join(bundles),
            "osgi.install.area": home,
            "eclipse.p2.data.area": f"{home}/p2",
        }
        java = ["java", "-XX:TieredStopAtLevel=1", *(f"-D{key}={value}" for key, value in properties.items())]
        places = ["-configuration", f"{home}/configuration", "-data", f"{home}/workspace"]
        options = ["-nosplash", "-consoleLog", "-application", f"org.eclipse.equinox.p2.{name}"]
        return run(*java, "-jar", launcher, *places, *options, *arguments)


def publish(source: Path, repository: Path) -> None:
    """Make a repository of the features/ and plugins/ in `source`."""
    places = ("-metadataRepository", repository.as_uri(), "-artifactRepository", repository.as_uri())
    names = ("-metadataRepositoryName", repository.name, "-artifactRepositoryName", repository.name)
    application("publisher.FeaturesAndBundlesPublisher", "-source", source, *places, *names, "-publishArtifacts")


def categorise(repository: Path, categories: Path) -> None:
    """By default, Install New Software lists only the features that are in a category."""
    options = ("-metadataRepository", repository.as_uri(), "-categoryDefinition", categories.as_uri())
    application("publisher.CategoryPublisher", *options, "-categoryQualifier", "sammy")
