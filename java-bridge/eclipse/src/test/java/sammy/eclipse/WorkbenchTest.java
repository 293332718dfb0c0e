package sammy.eclipse;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.File;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Starts a real Eclipse IDE workbench under Xvfb with the finished bundle, where the driver
 * works it as a user would. The log and the screenshots go to target/workbench.
 */
@EnabledOnOs(value = OS.LINUX, architectures = "amd64", disabledReason = "the test's SWT is for Linux on x86-64")
class WorkbenchTest {
    private static final Path OUTPUT = Path.of("target", "workbench").toAbsolutePath();

    @TestFactory
    Stream<DynamicTest> aUserSamplesInEclipse(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path home) throws Exception {
        assumeTrue(Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, "xvfb-run"))), "xvfb-run is not installed");
        Path verdictFile = home.resolve("verdicts.properties");
        Path log = Files.createDirectories(OUTPUT).resolve("eclipse.log");
        List<String> command = new ArrayList<>(List.of("xvfb-run", "--auto-servernum", "-s", "-screen 0 1100x640x24"));
        // A window manager is not needed, but gives the screenshots their title bars.
        command.addAll(List.of("sh", "-c", "(openbox 2>/dev/null &); exec \"$@\"", "sh"));
        command.addAll(new Installation(home).command(
                "-Ddriver.python=" + System.getProperty("sammy.python"),
                "-Ddriver.verdicts=" + verdictFile,
                "-Ddriver.screenshots=" + OUTPUT));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        builder.environment().put("GDK_BACKEND", "x11");
        builder.environment().put("NO_AT_BRIDGE", "1");
        builder.environment().put("SAMMY_PYTHON", home.resolve("no-such-python").toString());
        Process eclipse = builder.start();
        try {
            assertTrue(eclipse.waitFor(170, TimeUnit.SECONDS), "Eclipse did not end; see " + log);
        } finally {
            eclipse.descendants().forEach(ProcessHandle::destroy);
        }
        assertTrue(Files.exists(verdictFile), "the scenarios did not run; see " + log);
        Properties verdicts = new Properties();
        try (Reader reader = Files.newBufferedReader(verdictFile)) {
            verdicts.load(reader);
        }
        return verdicts.stringPropertyNames().stream().sorted()
                .map(name -> dynamicTest(name, () -> assertEquals("passed", verdicts.getProperty(name), name)));
    }
}
