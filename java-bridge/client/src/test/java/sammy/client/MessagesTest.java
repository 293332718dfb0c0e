package sammy.client;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import sammy.client.SammyException.Reason;
import sammy.internal.Extras;
import sammy.internal.InitialSample;

/** What Python has to say besides the sample reaches Java. */
class MessagesTest {
    private static final List<String> NAMES = List.of("Tea", "Milk", "Lemon");
    private static final List<int[]> TREE = List.of(new int[] {1}, new int[] {-2, 1}, new int[] {-3, 1});

    @TempDir
    Path folder;

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "uses a shell script")
    void warningsOfAnyThreadArriveOnce() throws Exception {
        Result result = withSampleDoing("""
                helper = threading.Thread(target=lambda: [warnings.warn(w) for w in ("a child died", "süß") * 2])
                helper.start(); helper.join()""").sample(new Request(NAMES, TREE));
        assertEquals(List.of("a child died", "süß"), result.getWarnings());
        assertTrue(result.toString().startsWith("warning: a child died\nwarning: süß\n4 config"), result.toString());
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "uses a shell script")
    void aFailedSelfCheckIsACrashWithItsMessageAndTheWarningsBeforeIt() throws Exception {
        Sammy sammy = withSampleDoing("warnings.warn('a post was rejected'); raise InternalError('row 3 is invalid')");
        SammyException failure = assertThrows(SammyException.class, () -> sammy.sample(new Request(NAMES, TREE)));
        assertEquals(Reason.CRASHED, failure.getReason());
        assertTrue(failure.getMessage().startsWith("internal error: row 3 is invalid"), failure.getMessage());
        assertTrue(failure.getMessage().endsWith("\nwarning: a post was rejected"), failure.getMessage());
        assertFalse(failure.getMessage().contains("Traceback"));
    }

    @Test
    void theFileBehindTheClausesIsWhatIsSampledRepairedAndReported() throws Exception {
        Path report = folder.resolve("report.html");
        Extras extras = exclusive().labels(List.of("both.xml")).report(report, "Tea time");
        Result result = new Sammy().sample(new Request(NAMES, TREE, extras).extend(List.of(new int[] {2, 3})));
        new Cnf(NAMES, List.of(new int[] {1}, new int[] {-2, -3})).assertCoveredBy(result);
        assertTrue(result.getWarnings().get(0).contains("line 2: !(Milk & Lemon)"), result.toString());
        assertTrue(result.toString().contains("Repaired both.xml: changed "), result.toString());
        assertTrue(Files.readString(report).contains("Tea time"));
    }

    @Test
    void aRowThatOnlyTheFileForbidsIsNotRepairedUnasked() throws Exception {
        Extras extras = exclusive();
        Request request = new InitialSample(List.of(new int[] {2}, new int[] {2, 3}), false, false)
                .addTo(new Request(NAMES, TREE, extras), extras, Integer.MAX_VALUE, false);
        SammyException failure = assertThrows(SammyException.class, () -> new Sammy().sample(request));
        assertTrue(failure.getMessage().startsWith("initial configuration 1 "), failure.getMessage());
    }

    @Test
    void aReportThatCannotBeWrittenCostsOnlyAWarning() throws Exception {
        Extras extras = new Extras().report(folder.resolve("absent/report.html"), "");
        Result result = new Sammy().sample(new Request(NAMES, TREE, extras));
        assertEquals(4, result.size());
        assertTrue(result.getWarnings().get(0).startsWith("there is no report: "), result.toString());
    }

    /** A file with a rule that {@link #TREE} lacks. */
    private Extras exclusive() throws Exception {
        Path file = Files.writeString(folder.resolve("tea.uvl"),
                "features\n Tea {constraints [!(Milk & Lemon)]}\n  optional\n   Milk\n   Lemon\n");
        return new Extras().origin(file, "uvl", new int[] {0, 1, 1}, new int[0], true);
    }

    private Sammy withSampleDoing(String statements) throws Exception {
        Path gateway = Files.writeString(folder.resolve("faulty.py"), """
                import threading, warnings
                import sammy_fide
                from sammy_fide import InternalError, sample
                def faulty(*arguments, **options):
                %s    return sample(*arguments, **options)
                if __name__ == "__main__":
                    sammy_fide.sample = faulty
                    from sammy_fide.gateway.server import main
                    main()
                """.formatted(statements.indent(4)));
        Path python = Path.of(System.getProperty("sammy.python"), "bin", "python");
        Path script =
                Files.writeString(folder.resolve("python"), "#!/bin/sh\nexec '" + python + "' '" + gateway + "'\n");
        assertTrue(script.toFile().setExecutable(true));
        return new Sammy(script.toString());
    }
}
