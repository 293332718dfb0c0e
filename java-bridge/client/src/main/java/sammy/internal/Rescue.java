package sammy.internal;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Helps a finished result to survive a place that has become unwritable, such as a file that is open in Excel. */
final class Rescue {
    /** Long enough for a backup or a preview to let go, too short for a person to notice. */
    private static final long PATIENCE = TimeUnit.SECONDS.toNanos(2);
    private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(100);

    interface Attempt {
        void run() throws IOException;
    }

    private Rescue() {}

    /** Throws the last failure if the attempt keeps failing. */
    static void retry(Attempt attempt) throws IOException {
        long started = System.nanoTime();
        while (true) {
            try {
                attempt.run();
                return;
            } catch (IOException e) {
                if (System.nanoTime() - started > PATIENCE) {
                    throw e;
                }
                LockSupport.parkNanos(PAUSE);
            }
        }
    }

    /** A free name in the folder: plan.csv gives plan-new.csv, then plan-new-2.csv. */
    static Path nearbyName(Path folder, String name) {
        int cut = name.lastIndexOf('.') > 0 ? name.lastIndexOf('.') : name.length();
        for (int number = 1;; number++) {
            String mark = number == 1 ? "-new" : "-new-" + number;
            Path spare = folder.resolve(name.substring(0, cut) + mark + name.substring(cut));
            if (!Files.exists(spare, LinkOption.NOFOLLOW_LINKS)) {
                return spare;
            }
        }
    }

    /** The system's reason, without the names of drafts that Java puts before it. */
    static String cause(IOException failure) {
        if (failure instanceof AccessDeniedException) {
            return "it is in use or write-protected";
        }
        if (failure instanceof NoSuchFileException) {
            return "its folder is gone";
        }
        String reason = failure instanceof FileSystemException ? ((FileSystemException) failure).getReason()
                : failure.getMessage();
        return reason == null ? failure.toString() : reason.trim().replaceFirst("\\.$", "");
    }
}
