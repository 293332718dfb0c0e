package sammy.client;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import sammy.client.SammyException.Reason;

/** However a run ends, its processes end too. */
class LifetimeTest {
    private final List<ProcessHandle> started = new ArrayList<>();

    /** The JVM that {@link #killingJavaEndsPython} kills. */
    public static void main(String[] arguments) throws Exception {
        searchAndThen(() -> System.out.println("searching"));
    }

    @Test
    void aFinishedRunLeavesNothingThatKeepsJavaAlive() throws Exception {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        new Sammy().sample(new Request(List.of("A", "B"), List.of()));
        assertEquals(List.of(), Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !thread.isDaemon() && !before.contains(thread)).toList());
        assertEquals(0, ProcessHandle.current().children().count());
    }

    @Test
    void anExceptionFromTheListenerCancels() throws Exception {
        assertThrows(CancellationException.class, () -> searchAndThen(() -> {
            remember(ProcessHandle.current());
            throw new CancellationException();
        }));
        awaitTheirEnd();
    }

    @Test
    void anInterruptCancels() throws Exception {
        assertThrows(InterruptedException.class, () -> searchAndThen(() -> {
            remember(ProcessHandle.current());
            Thread.currentThread().interrupt();
        }));
        awaitTheirEnd();
    }

    @Test
    void theDeathOfPythonIsReported() throws Exception {
        SammyException failure = assertThrows(SammyException.class, () -> searchAndThen(() -> {
            remember(ProcessHandle.current());
            ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly);
        }));
        assertEquals(Reason.CRASHED, failure.getReason());
        assertTrue(failure.getMessage().contains("Python ended in the middle of the run"), failure.getMessage());
        awaitTheirEnd();
    }

    @Test
    void killingJavaEndsPython() throws Exception {
        Process java = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Dsammy.python=" + System.getProperty("sammy.python"), "-cp", System.getProperty("java.class.path"),
                LifetimeTest.class.getName()).start();
        try {
            assertEquals("searching", java.inputReader().readLine());
            remember(java.toHandle());
            if (!OS.WINDOWS.isCurrentOs()) { // there, Java does not know another process's arguments
                String[] arguments = java.children().findAny().orElseThrow().info().arguments().orElseThrow();
                assertEquals(List.of("-m", "sammy_fide.gateway"), List.of(arguments),
                        "the token must be on no command line");
            }
        } finally {
            java.destroyForcibly();
        }
        awaitTheirEnd();
    }

    /** Acts once the search is under way, and has had the time to start its workers. */
    private static void searchAndThen(Runnable action) throws SammyException, InterruptedException {
        int[] calls = {0};
        new Sammy().sample(Cnf.endless().request().timeLimit(Duration.ofHours(1)).workers(2), progress -> {
            if (progress.getSampleSize() > 0 && ++calls[0] == 15) {
                action.run();
            }
            return true;
        });
    }

    private void remember(ProcessHandle parent) {
        parent.descendants().forEach(started::add);
    }

    private void awaitTheirEnd() throws InterruptedException {
        assertFalse(started.isEmpty());
        for (int attempt = 0; attempt < 400 && started.stream().anyMatch(LifetimeTest::runs); attempt++) {
            Thread.sleep(50);
        }
        assertEquals(List.of(), started.stream().filter(LifetimeTest::runs).toList());
    }

    /** Java counts a zombie as alive, and in a container nothing may collect it. */
    private static boolean runs(ProcessHandle process) {
        try {
            return process.isAlive() && !Files.readString(Path.of("/proc/" + process.pid() + "/stat")).contains(") Z ");
        } catch (IOException e) {
            return process.isAlive();
        }
    }
}
