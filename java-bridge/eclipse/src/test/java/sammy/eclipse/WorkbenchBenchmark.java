package sammy.eclipse;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Measures Eclipse's heap and the time to cancel. Only `make benchmark-eclipse MODEL=FILE` runs it. */
class WorkbenchBenchmark {
    @TestFactory
    @Timeout(value = 11, unit = TimeUnit.MINUTES)
    Stream<DynamicTest> aLargeModelLeavesTheWorkspaceLight(@TempDir Path home) throws Exception {
        Stream<DynamicTest> verdicts = Workbench.play(Installation.withBuiltPlugin(home), "load",
                environment -> environment.put("SAMMY_PYTHON", System.getProperty("sammy.python")),
                "-Ddriver.model=" + System.getProperty("sammy.model"));
        Files.readAllLines(Workbench.OUTPUT.resolve("load.log")).stream().filter(line -> line.startsWith("measured: "))
                .forEach(System.out::println);
        return verdicts;
    }
}
