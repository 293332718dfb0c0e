package sammy.client;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import sammy.client.SammyException.Reason;

/** Finding Python, and what is said when it is not as it should be. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "uses shell scripts")
class InstallationTest {
    private static final Path BIN = Path.of(System.getProperty("sammy.python"), "bin");

    @TempDir
    Path folder;

    @Test
    void aSettingBeatsThePropertyWhichBeatsTheVariable() throws Exception {
        Map<String, String> environment = Map.of("SAMMY_PYTHON", "variable", "PATH", BIN.toString());
        assertEquals("the setting", Launcher.command(" \"the setting\" ", "property", environment).get(0));
        assertEquals("property", Launcher.command(" ", "property", environment).get(0));
        assertEquals("variable", Launcher.command(null, null, environment).get(0));
    }

    @Test
    void sammyOnThePathServesAsGateway() throws Exception {
        List<String> command = Launcher.command(null, null, Map.of("PATH", folder + File.pathSeparator + BIN));
        assertEquals(List.of(BIN.resolve("sammy").toString(), "gateway"), command);
        assertEquals(4, new Sammy(command.get(0)).sample(new Request(List.of("A", "B"), List.of())).size());
    }

    @Test
    void theVersionIsReported() throws Exception {
        assertTrue(new Sammy(BIN.resolve("python").toString()).version().matches("\\d+\\.\\d+.*"));
    }

    @Test
    void missingPython() {
        assertFailure(Reason.PYTHON_MISSING, "SAMMY_PYTHON", () -> Launcher.command(null, null, Map.of()));
        assertFailure(Reason.PYTHON_MISSING, "holds no Python", new Sammy(folder.toString())::version);
        assertFailure(Reason.PYTHON_MISSING, "absent", new Sammy(folder.resolve("absent").toString())::version);
    }

    @Test
    void missingPackage() throws Exception {
        Sammy bare = script("exec '" + BIN.resolve("python") + "' -I -S \"$@\"");
        assertFailure(Reason.PACKAGE_MISSING, "pip install", bare::version);
        assertFailure(Reason.PACKAGE_MISSING, "No module named", () -> bare.sample(Cnf.endless().request()));
    }

    @Test
    void packageOfAnotherProtocol() throws Exception {
        Sammy later = script("echo A start-up script has this to say; exec '" + BIN.resolve("python")
                + "' -c 'from sammy_fide.gateway import server; server.PROTOCOL = 99; server.main()'");
        assertFailure(Reason.VERSION_MISMATCH, "protocol 99", later::version);
    }

    private Sammy script(String body) throws Exception {
        Path script = Files.writeString(folder.resolve("python"), "#!/bin/sh\n" + body + "\n");
        assertTrue(script.toFile().setExecutable(true));
        return new Sammy(script.toString());
    }

    private static void assertFailure(Reason reason, String part, Executable call) {
        SammyException failure = assertThrows(SammyException.class, call);
        assertEquals(reason, failure.getReason());
        assertTrue(failure.getMessage().contains(part), failure.getMessage());
    }
}
