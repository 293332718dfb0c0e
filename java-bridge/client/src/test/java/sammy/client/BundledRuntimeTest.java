package sammy.client;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Choosing, unpacking and explaining a bundled runtime, with a shell script in the place of its Python. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "uses shell scripts")
class BundledRuntimeTest {
    private static final String WORKING = "exec '" + System.getProperty("sammy.python") + "/bin/python' \"$@\"";
    private static final FileTime LONG_AGO = FileTime.fromMillis(0);

    @TempDir
    Path folder;
    private Path home;

    /** Another Eclipse. */
    public static void main(String[] arguments) throws Exception {
        System.out.println("started");
        runtime(Path.of(arguments[0])).python();
    }

    @BeforeEach
    void installFragment() throws IOException {
        home = folder.resolve("cache/sammy-fide/runtime-1");
        fragment("#!/bin/sh\n" + WORKING);
    }

    @ParameterizedTest
    @CsvSource({
        "Windows 11, amd64, win32.x86_64, /u/AppData/Local/sammy-fide",
        "Mac OS X, aarch64, macosx.aarch64, /u/Library/Caches/sammy-fide",
        "Mac OS X, x86_64, macosx.x86_64, /u/Library/Caches/sammy-fide",
        "Linux, aarch64, linux.aarch64, /u/.cache/sammy-fide"})
    void eachPlatformHasItsNameAndPlace(String system, String cpu, String platform, File place) {
        Host host = host(system, cpu, Map.of());
        assertEquals(platform, host.platform());
        assertEquals(place, host.runtimes());
        assertEquals(new File("/mine"), host(system, cpu, Map.of("SAMMY_RUNTIMES", "/mine")).runtimes());
    }

    @Test
    void aRuntimeForAnotherPlatformIsPassedOver() throws Exception {
        assertNull(new BundledRuntime(loader(folder), host("Linux", "riscv64", Map.of())).python());
    }

    @Test
    void itBeatsThePathButNotANamedPython() throws Exception {
        String path = System.getProperty("sammy.python") + "/bin";
        assertEquals("named", Launcher.command(null, null, Map.of("SAMMY_PYTHON", "named"), runtime(folder)).get(0));
        assertFalse(Files.exists(home), "nothing is unpacked for a user who has a Python");
        List<String> command = Launcher.command("", null, Map.of("PATH", path), runtime(folder));
        assertEquals(home.resolve("python").toString(), command.get(0));
        try (PythonProcess process = new PythonProcess(command)) {
            assertTrue(process.awaitVersion().matches("\\d+\\.\\d+.*"));
        }
    }

    @Test
    void onlyWhatIsMissingOrCutShortIsUnpackedAgain() throws Exception {
        runtime(folder).python();
        Files.setLastModifiedTime(home.resolve("python"), LONG_AGO);
        Files.writeString(home.resolve("lib/a module.py"), "con");
        Files.delete(home.resolve("lib/empty"));
        assertTrue(home.resolve("python").toFile().setExecutable(false, false));
        assertTrue(runtime(folder).python().canExecute());
        assertEquals("content", Files.readString(home.resolve("lib/a module.py")));
        assertTrue(Files.exists(home.resolve("lib/empty")));
        assertEquals(LONG_AGO, Files.getLastModifiedTime(home.resolve("python")));
    }

    @Test
    void threadsThatStartTogetherAllGetAWholeRuntime() throws Exception {
        Callable<String> start = () -> Files.readString(runtime(folder).python().toPath().resolveSibling("lib/z"));
        var pool = Executors.newFixedThreadPool(8);
        for (var answer : pool.invokeAll(Collections.nCopies(8, start))) {
            assertEquals(1 << 22, answer.get().length());
        }
        pool.shutdown();
    }

    @Test
    void aSecondEclipseWaitsForTheFirstAndUnpacksNothing() throws Exception {
        runtime(folder).python();
        Path aside = Files.move(home.resolve("lib/z"), folder.resolve("z"));
        Process second;
        try (FileChannel lock = FileChannel.open(home.resolve(".sammy-runtime"), StandardOpenOption.WRITE)) {
            lock.lock();
            second = new ProcessBuilder(System.getProperty("java.home") + "/bin/java", "-cp",
                    System.getProperty("java.class.path"), getClass().getName(), folder.toString()).start();
            assertEquals("started", second.inputReader().readLine());
            assertFalse(second.waitFor(1, TimeUnit.SECONDS));
            Files.setLastModifiedTime(Files.move(aside, home.resolve("lib/z")), LONG_AGO);
        }
        assertEquals(0, second.waitFor());
        assertEquals(LONG_AGO, Files.getLastModifiedTime(home.resolve("lib/z")));
    }

    @Test
    void aFolderThatCannotBeWrittenIsExplained() throws Exception {
        Files.writeString(folder.resolve("cache"), "a file in the way");
        assertAdvice("-Dsammy.runtimes=FOLDER", runtime(folder)::python);
    }

    @Test
    void aDamagedFragmentIsExplained() throws Exception {
        Path zip = folder.resolve("sammy/runtime/linux.x86_64.zip");
        for (int length : new int[] {(int) Files.size(zip) / 2, 0}) {
            Files.write(zip, Arrays.copyOf(Files.readAllBytes(zip), length));
            assertAdvice("install it again", runtime(folder)::python);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "libm.so.6: version GLIBC_2.35 not found, glibc 2.35 or later",
        "dyld: Symbol not found: _mkfifoat, macOS 15.7 or later",
        "ImportError: libz.so.1: cannot open shared object file, lacks the library libz.so.1.",
        "DLL load failed: An Application Control policy has blocked this file., Smart App Control",
        "ImportError: DLL load failed, Delete that folder"})
    void aRuntimeThatEndsAtOnceIsExplained(String output, String advice) throws Exception {
        fragment("#!/bin/sh\necho '" + output + "' >&2; exit 1");
        assertAdvice(advice, this::start);
        assertAdvice(output, this::start);
    }

    @Test
    void aRuntimeThatTheSystemRefusesIsExplained() throws Exception {
        fragment("#!" + folder.resolve("no-such-loader"));
        assertAdvice("lacks the GNU C library", this::start);
        fragment("#!" + Files.createFile(folder.resolve("forbidden")));
        assertAdvice("does not let programs in that folder run", this::start);
    }

    @Test
    void smartAppControlIsNotMistakenForAForbiddenFolder() {
        String advice = RuntimeAdvice.refused(folder.resolve("python.exe").toFile(),
                new IOException("CreateProcess error=4551, Die Datei wurde blockiert")).getMessage();
        assertTrue(advice.contains("Smart App Control"), advice);
        assertFalse(advice.contains("sammy.runtimes"), advice);
    }

    private void start() throws Exception {
        try (PythonProcess process = new PythonProcess(Launcher.command(null, null, Map.of(), runtime(folder)))) {
            process.awaitVersion();
        }
    }

    private void fragment(String python) throws IOException {
        Path resources = Files.createDirectories(folder.resolve("sammy/runtime"));
        var files = new TreeMap<>(Map.of("python", python + "\n",
                "lib/a module.py", "content", "lib/empty", "", "lib/z", "z".repeat(1 << 22)));
        StringBuilder index = new StringBuilder("runtime-1\n");
        try (var zip = new ZipOutputStream(Files.newOutputStream(resources.resolve("linux.x86_64.zip")))) {
            for (var file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue().getBytes());
                index.append(file.getValue().getBytes().length + " " + file.getKey() + "\n");
            }
        }
        Files.writeString(resources.resolve("linux.x86_64.txt"), index);
    }

    private static BundledRuntime runtime(Path folder) throws IOException {
        Map<String, String> environment = Map.of("XDG_CACHE_HOME", folder.resolve("cache").toString());
        return new BundledRuntime(loader(folder), host("Linux", "amd64", environment));
    }

    private static ClassLoader loader(Path folder) throws IOException {
        return new URLClassLoader(new URL[] {folder.toUri().toURL()}, null);
    }

    private static Host host(String system, String cpu, Map<String, String> environment) {
        Properties properties = new Properties();
        properties.putAll(Map.of("os.name", system, "os.arch", cpu, "user.home", "/u"));
        return new Host(properties, environment);
    }

    private void assertAdvice(String part, Executable call) {
        SammyException failure = assertThrows(SammyException.class, call);
        assertEquals(SammyException.Reason.PYTHON_MISSING, failure.getReason());
        assertTrue(failure.getMessage().contains(part), failure.getMessage());
        assertTrue(failure.getMessage().contains(home.toString()), failure.getMessage());
    }
}
