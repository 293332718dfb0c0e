package sammy.featureide;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.UUID;
import sammy.client.SammyException;
import sammy.client.SammyException.Reason;

/** An output that is known to be writable before the search, and that appears whole or not at all. */
final class PendingFile implements AutoCloseable {
    private final Path target;
    private final Path draft;

    PendingFile(Path output) throws SammyException, IOException {
        if (Files.exists(output) && !(Files.isRegularFile(output) && Files.isWritable(output))) {
            throw new SammyException(Reason.BAD_INPUT, output + ": cannot write: not a writable file");
        }
        target = Files.exists(output) ? output.toRealPath() : output.toAbsolutePath();
        draft = target.resolveSibling(".sammy-" + UUID.randomUUID() + ".csv");
        try {
            Files.delete(Files.createFile(draft));
        } catch (IOException e) {
            throw new SammyException(Reason.BAD_INPUT, output + ": cannot write: its folder "
                    + (Files.isDirectory(target.getParent()) ? "is not writable" : "does not exist"));
        }
    }

    /** Where to write. It does not exist yet. */
    Path draft() {
        return draft;
    }

    void publish() throws IOException {
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void close() throws IOException {
        Files.deleteIfExists(draft);
    }
}
