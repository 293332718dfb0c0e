package sammy.eclipse;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The update site, installed by p2's director into a copy of a full FeatureIDE. `make test-update-site` runs it. */
@Timeout(value = 11, unit = TimeUnit.MINUTES)
class UpdateSiteCheck {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    static Path scratch;
    private static Path eclipse;
    private static Path programs;

    @BeforeAll
    static void install() throws Exception {
        Path named = Path.of(System.getProperty("featureide.lib"), "bundles", "installation.txt");
        assertTrue(Files.exists(named), "FEATUREIDE_LIB must be an Eclipse with FeatureIDE");
        Path original = Path.of(Files.readString(named));
        assertTrue(Files.readString(original.resolve("configuration/config.ini")).contains("=@config.dir/../p2"),
                "this Eclipse keeps its p2 data outside its folder, so installing into a copy would change it too");
        eclipse = scratch.resolve("eclipse");
        run("cp", "-R", "-H", original.toString(), eclipse.toString());
        Path launcher = eclipse.resolve("plugins").resolve(plugins("org.eclipse.equinox.launcher_").get(0));
        run(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-jar", launcher.toString(),
                "-nosplash", "-consoleLog", "-data", scratch.resolve("workspace").toString(),
                "-application", "org.eclipse.equinox.p2.director", "-installIU", "sammy.feature.feature.group",
                "-repository", "jar:" + Path.of(System.getProperty("sammy.site")).toUri() + "!/");
        programs = programsButPython();
    }

    /** JUnit would print a warning for each link. */
    @AfterAll
    static void removeLinks() throws Exception {
        run("rm", "-rf", scratch.resolve("bin").toString());
    }

    @Test
    void onlyThisPlatformsRuntimeIsInstalled() throws IOException {
        assertEquals(List.of("sammy.eclipse", "sammy.runtime.linux.x86_64"),
                plugins("sammy.").stream().map(name -> name.substring(0, name.lastIndexOf('_'))).toList());
    }

    @TestFactory
    Stream<DynamicTest> theProductGeneratorWorksWithNoPython() throws Exception {
        Path home = Files.createDirectory(scratch.resolve("home"));
        Stream<DynamicTest> verdicts =
                Workbench.play(Installation.of(eclipse, home), "first-product", UpdateSiteCheck::removePython);
        try (Stream<Path> runtimes = Files.list(home.resolve(".cache/sammy-fide"))) {
            assertEquals(1, runtimes.count(), "the bundled runtime was unpacked");
        }
        return verdicts;
    }

    @TestFactory
    Stream<DynamicTest> aRuntimeThatCannotStartIsExplained() throws Exception {
        Path home = Files.createDirectory(scratch.resolve("blocked"));
        return Workbench.play(Installation.of(eclipse, home), "blocked-runtime", UpdateSiteCheck::removePython,
                "-Dsammy.runtimes=" + Files.createFile(home.resolve("in-the-way")));
    }

    /** What an uninstalled Python may have left behind must not matter either. */
    private static void removePython(Map<String, String> environment) {
        environment.keySet().removeIf(name -> name.startsWith("SAMMY_") || name.equals("XDG_CACHE_HOME"));
        environment.put("PATH", programs.toString());
        environment.put("PYTHONHOME", scratch.resolve("gone").toString());
    }

    /** One folder of links to all that is on the PATH, since Xvfb's script needs some of it. */
    private static Path programsButPython() throws IOException {
        Path links = Files.createDirectory(scratch.resolve("bin"));
        for (String folder : System.getenv("PATH").split(File.pathSeparator)) {
            File[] found = new File(folder).listFiles((parent, name) -> !name.matches("py.*|sammy"));
            for (File program : found == null ? new File[0] : found) {
                if (!Files.exists(links.resolve(program.getName()), LinkOption.NOFOLLOW_LINKS)) {
                    Files.createSymbolicLink(links.resolve(program.getName()), program.toPath().toAbsolutePath());
                }
            }
        }
        return links;
    }

    private static List<String> plugins(String prefix) throws IOException {
        try (Stream<Path> files = Files.list(eclipse.resolve("plugins"))) {
            return files.map(file -> file.getFileName().toString()).filter(name -> name.startsWith(prefix)).sorted()
                    .toList();
        }
    }

    private static void run(String... command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes());
        System.out.print(output);
        assertEquals(0, process.waitFor(), output);
    }
}
