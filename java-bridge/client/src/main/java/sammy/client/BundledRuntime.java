package sammy.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;

/**
 * The Python that a fragment of the update site carries. Eclipse puts the fragment on this class's class path, and
 * outside Eclipse the user may, so no Eclipse API is needed.
 *
 * <p>A fragment holds sammy/runtime/PLATFORM.zip and an index, PLATFORM.txt, which release/update_site.py writes. The
 * index starts with the name of the folder to unpack to, which differs whenever the content does. Then it has a line
 * "SIZE PATH" for each file. The folder is ready exactly if every file has its size. So the same step makes the first
 * copy, finishes one that was cut short, and brings back what a cleaning tool has removed, and it never writes to a
 * whole file, which a running Python may be using.
 */
final class BundledRuntime {
    private static final String LOCK = ".sammy-runtime";

    private final ClassLoader loader;
    private final Host host;

    BundledRuntime(ClassLoader loader, Host host) {
        this.loader = loader;
        this.host = host;
    }

    /** Whether the program is the Python of an unpacked runtime. */
    static boolean owns(File program) {
        return program.getParentFile() != null && new File(program.getParentFile(), LOCK).exists();
    }

    /** Its Python, unpacked if need be, or null if no runtime for this platform is installed. */
    File python() throws SammyException {
        File folder = host.runtimes();
        try (InputStream index = open(".txt")) {
            if (index == null) {
                return null;
            }
            BufferedReader lines = new BufferedReader(new InputStreamReader(index, UTF_8));
            folder = new File(folder, lines.readLine());
            Map<String, Long> sizes = new HashMap<>();
            for (String line; (line = lines.readLine()) != null;) {
                String[] parts = line.split(" ", 2);
                sizes.put(parts[1], Long.valueOf(parts[0]));
            }
            File python = new File(folder, host.isWindows() ? "python.exe" : "python");
            if (!lacking(folder, sizes).isEmpty() || !python.canExecute()) {
                complete(folder, sizes, python);
            }
            return python;
        } catch (IOException e) {
            throw RuntimeAdvice.notUnpacked(folder, e);
        }
    }

    /** Whoever comes second waits, and then finds nothing left to do. The system frees a lock whose holder dies. */
    private void complete(File folder, Map<String, Long> sizes, File python) throws IOException {
        Path home = Files.createDirectories(folder.toPath());
        synchronized (BundledRuntime.class) { // A file lock keeps out other processes only.
            try (FileChannel lock =
                    FileChannel.open(home.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                lock.lock();
                Map<String, Long> lacking = lacking(folder, sizes);
                if (!lacking.isEmpty()) {
                    unpack(lacking, home);
                }
                python.setExecutable(true); // If this fails, so does the start, which is then explained.
            }
        }
    }

    private void unpack(Map<String, Long> lacking, Path home) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(new BufferedInputStream(open(".zip"), 1 << 16))) {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null;) {
                if (lacking.remove(entry.getName()) != null) {
                    write(zip, home.resolve(entry.getName()));
                }
            }
        }
        if (!lacking.isEmpty()) {
            throw new ZipException("the archive lacks " + lacking.keySet().iterator().next());
        }
    }

    /** In place, since on Windows a virus scanner that reads a new file can keep it from being renamed. */
    private static void write(InputStream content, Path file) throws IOException {
        Files.createDirectories(file.getParent());
        try {
            Files.copy(content, file, StandardCopyOption.REPLACE_EXISTING);
        } catch (ZipException e) {
            Files.delete(file); // With a wrong checksum it may have the right size.
            throw e;
        }
    }

    private static Map<String, Long> lacking(File folder, Map<String, Long> sizes) {
        Map<String, Long> lacking = new HashMap<>(sizes);
        lacking.entrySet().removeIf(entry -> {
            File file = new File(folder, entry.getKey());
            return file.length() == entry.getValue() && (entry.getValue() > 0 || file.exists());
        });
        return lacking;
    }

    private InputStream open(String suffix) {
        return loader.getResourceAsStream("sammy/runtime/" + host.platform() + suffix);
    }
}
