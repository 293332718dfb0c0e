package sammy.eclipse;

import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The finished bundle in a real Eclipse IDE workbench. The scenarios are listed in the driver. */
@EnabledOnOs(value = OS.LINUX, architectures = "amd64", disabledReason = "the test's SWT is for Linux on x86-64")
class WorkbenchTest {
    @TestFactory
    @Timeout(value = 11, unit = TimeUnit.MINUTES)
    Stream<DynamicTest> aUserSamplesInEclipse(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path home) throws Exception {
        return Workbench.play(Installation.withBuiltPlugin(home), System.getProperty("sammy.suite", "all"),
                environment -> environment.put("SAMMY_PYTHON", home.resolve("no-such-python").toString()),
                "-Ddriver.python=" + System.getProperty("sammy.python"));
    }
}
