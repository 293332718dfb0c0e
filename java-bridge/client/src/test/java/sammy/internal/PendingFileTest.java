package sammy.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sammy.client.SammyException;

class PendingFileTest {
    @TempDir
    Path folder;

    @Test
    void aBlockedOutputIsKeptUnderAFreeNameNearby() throws Exception {
        Files.writeString(folder.resolve("plan-new.csv"), "precious");
        try (PendingFile output = new PendingFile(folder.resolve("plan.csv"))) {
            Files.writeString(output.draft(), "result");
            Files.createDirectories(folder.resolve("plan.csv/in the way"));
            String message = assertThrows(SammyException.class, output::publishDraft).getMessage();
            assertTrue(message.contains("plan.csv: cannot write: ") && message.endsWith("plan-new-2.csv instead"));
        }
        assertEquals("result", Files.readString(folder.resolve("plan-new-2.csv")));
        assertEquals("precious", Files.readString(folder.resolve("plan-new.csv")));
        assertEquals(Set.of("plan.csv", "plan-new.csv", "plan-new-2.csv"), Set.of(folder.toFile().list()));
    }

    @Test
    void anOutputWhoseFolderIsGoneIsKeptInARefuge() throws Exception {
        Path gone = Files.createDirectory(folder.resolve("gone"));
        try (PendingFile output = new PendingFile(gone.resolve("plan.csv"), List.of(folder))) {
            Files.delete(gone);
            assertThrows(SammyException.class, () -> output.publish(file -> Files.writeString(file, "result")));
        }
        assertEquals("result", Files.readString(folder.resolve("plan-new.csv")));
    }

    @Test
    void aBriefBlockIsWaitedOut() throws IOException {
        AtomicInteger attempts = new AtomicInteger();
        Rescue.retry(() -> {
            if (attempts.incrementAndGet() < 2) {
                throw new AccessDeniedException("plan.csv");
            }
        });
        assertEquals(2, attempts.get());
    }
}
