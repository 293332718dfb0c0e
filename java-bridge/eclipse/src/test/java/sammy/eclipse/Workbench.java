package sammy.eclipse;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.File;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Starts an installation under Xvfb, where the driver works it as a user would. Log and screenshots go to OUTPUT. */
final class Workbench {
    static final Path OUTPUT = Path.of("target", "workbench").toAbsolutePath();
    private static final int PATIENCE_MINUTES = 10;

    private Workbench() {}

    /** A test for each scenario of the driver's suite. {@code environment} may change Eclipse's variables. */
    static Stream<DynamicTest> play(Installation installation, String suite, Consumer<Map<String, String>> environment,
            String... javaOptions) throws IOException, InterruptedException {
        assumeTrue(Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, "xvfb-run"))), "xvfb-run is not installed");
        Path verdictFile = installation.home().resolve("verdicts.properties");
        Path log = Files.createDirectories(OUTPUT).resolve(suite + ".log");
        List<String> options = new ArrayList<>(List.of(javaOptions));
        options.addAll(List.of("-Ddriver.suite=" + suite, "-Ddriver.verdicts=" + verdictFile,
                "-Ddriver.screenshots=" + OUTPUT));
        List<String> command = new ArrayList<>(List.of("xvfb-run", "--auto-servernum", "-s", "-screen 0 1200x760x24"));
        // A window manager is not needed, but gives the screenshots their title bars.
        command.addAll(List.of("sh", "-c", "(openbox 2>/dev/null &); exec \"$@\"", "sh"));
        command.addAll(installation.command(options));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        builder.environment().put("GDK_BACKEND", "x11");
        builder.environment().put("NO_AT_BRIDGE", "1");
        builder.environment().put("WEBKIT_DISABLE_COMPOSITING_MODE", "1"); // Xvfb has no GPU.
        environment.accept(builder.environment());
        Process eclipse = builder.start();
        try {
            assertTrue(eclipse.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES), "Eclipse did not end; see " + log);
        } finally {
            eclipse.descendants().forEach(ProcessHandle::destroy);
        }
        assertTrue(Files.exists(verdictFile), "the scenarios did not run; see " + log);
        Properties verdicts = new Properties();
        try (Reader reader = Files.newBufferedReader(verdictFile)) {
            verdicts.load(reader);
        }
        return verdicts.stringPropertyNames().stream().sorted().map(name -> dynamicTest(name, () -> {
            String verdict = verdicts.getProperty(name);
            assumeFalse(verdict.startsWith("skipped"), verdict);
            assertEquals("passed", verdict, name);
        }));
    }
}
