package sammy.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import sammy.client.SammyException;
import sammy.client.SammyException.Reason;

/** An output that is known to be writable before the search, appears whole or not at all, and is not lost after it. */
public final class PendingFile implements AutoCloseable {
    /** Writes the whole output to a file. It may be asked more than once. */
    public interface Content {
        void writeTo(Path file) throws IOException;
    }

    private final Path output;
    private final Path target;
    private final Path draft;
    private final List<Path> refuges;

    public PendingFile(Path output) throws SammyException, IOException {
        this(output, Arrays.asList(Paths.get("").toAbsolutePath(), Paths.get(System.getProperty("java.io.tmpdir"))));
    }

    /** The refuges are folders for the case that the output's own is gone or its disk is full. */
    PendingFile(Path output, List<Path> refuges) throws SammyException, IOException {
        if (Files.exists(output) && !(Files.isRegularFile(output) && Files.isWritable(output))) {
            throw new SammyException(Reason.BAD_INPUT, output + ": cannot write: not a writable file");
        }
        this.output = output;
        target = Files.exists(output) ? output.toRealPath() : output.toAbsolutePath();
        draft = draftIn(target.getParent());
        this.refuges = new ArrayList<>(refuges);
        this.refuges.add(0, target.getParent());
        try {
            Files.delete(Files.createFile(draft));
        } catch (IOException e) {
            throw new SammyException(Reason.BAD_INPUT, output + ": cannot write: its folder "
                    + (Files.isDirectory(target.getParent()) ? "is not writable" : "does not exist"));
        }
    }

    /** Where another writer may put the output before {@link #publishDraft}. It does not exist yet. */
    public Path draft() {
        return draft;
    }

    /** Replaces the output. If that keeps failing, the exception gives the cause and says where the result is. */
    public void publish(Content content) throws SammyException {
        try {
            content.writeTo(draft);
            Rescue.retry(() -> Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE));
        } catch (IOException e) {
            throw new SammyException(Reason.BAD_INPUT,
                    output + ": cannot write: " + Rescue.cause(e) + ". " + rescue(content));
        }
    }

    public void publishDraft() throws SammyException {
        publish(file -> Files.copy(draft, file)); // Copying a file onto itself does nothing.
    }

    @Override
    public void close() {
        draft.toFile().delete();
    }

    private String rescue(Content content) {
        for (Path folder : refuges) {
            Path spareDraft = draftIn(folder);
            try {
                content.writeTo(spareDraft);
                Path spare = Files.move(spareDraft, Rescue.nearbyName(folder, target.getFileName().toString()));
                return "The result is in " + spare + " instead";
            } catch (IOException e) {
                spareDraft.toFile().delete();
            }
        }
        return "No other place could take the result either";
    }

    private static Path draftIn(Path folder) {
        return folder.resolve(".sammy-" + UUID.randomUUID() + ".csv");
    }
}
