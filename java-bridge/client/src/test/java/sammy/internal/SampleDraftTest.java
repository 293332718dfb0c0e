package sammy.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sammy.client.SammyException;

class SampleDraftTest {
    private static final Map<String, String> EARLIER = Map.of("sammy-00001.xml", "one", "sammy-00002.xml", "two",
            "sammy-00007.xml", "seven", "sammy-report.html", "old report", "sammy-mine.xml", "mine");
    private static final FileTime LONG_AGO = FileTime.fromMillis(1_000_000_000_000L);

    private final Path scratch;
    private final Path folder;

    SampleDraftTest(@TempDir Path home) throws IOException {
        scratch = home.resolve("scratch");
        folder = Files.createDirectory(home.resolve("sample"));
        for (Map.Entry<String, String> file : EARLIER.entrySet()) {
            Files.setLastModifiedTime(Files.writeString(folder.resolve(file.getKey()), file.getValue()), LONG_AGO);
        }
    }

    @Test
    void replacingRemovesTheWholeEarlierSampleAndNothingElse() throws Exception {
        assertEquals(List.of("sammy-00001.xml", "sammy-00002.xml"), replace(this::delete, () -> {}));
        assertEquals(Map.of("sammy-00001.xml", "süß 0", "sammy-00002.xml", "süß 1", "sammy-report.html", page(1, 2),
                "sammy-mine.xml", "mine"), contents(folder));
        assertEquals(0, scratch.toFile().list().length);
    }

    @Test
    void aSecondSampleIsNumberedAfterTheFirst() throws Exception {
        try (SampleDraft draft = draft(() -> {})) {
            Files.writeString(draft.proof(), "{}");
            List<String> names = draft.publish(folder, List.of(), null, () -> {});
            assertEquals(List.of("sammy-00008.xml", "sammy-00009.xml"), names);
            assertEquals(page(8, 9), contents(folder).get(draft.reportName()));
            assertEquals("sammy-report-2.json", draft.proofName(), "the proof must not pass for the earlier page's");
            assertEquals(names, ReportFiles.read(contents(folder).get(draft.proofName())).configurations);
        }
        assertTrue(contents(folder).entrySet().containsAll(EARLIER.entrySet()));
    }

    /** Two files are written, four removed and two moved in. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
    void cancellingAtAnyStepLeavesTheEarlierSampleAsItWas(int step) throws Exception {
        assertThrows(CancellationException.class, () -> replace(this::delete, cancelAt(step)));
        assertEquals(EARLIER, contents(folder));
        assertEquals(LONG_AGO, Files.getLastModifiedTime(folder.resolve("sammy-00001.xml")));
        assertEquals(0, scratch.toFile().list().length);
    }

    @Test
    void cancellingLeavesNoNewFolder() throws Exception {
        try (SampleDraft draft = draft(() -> {})) {
            assertThrows(CancellationException.class,
                    () -> draft.publish(folder.resolve("a/b"), List.of(), null, cancelAt(2)));
        }
        assertFalse(Files.exists(folder.resolve("a")));
    }

    @Test
    void aLockedFileCostsNeitherSample() throws Exception {
        SammyException failure = assertThrows(SammyException.class, () -> replace(name -> {
            if (name.equals("sammy-00007.xml")) {
                throw new AccessDeniedException(name);
            }
            delete(name);
        }, () -> {}));
        assertTrue(failure.getMessage().endsWith("sample-new instead."), failure.getMessage());
        assertEquals(EARLIER, contents(folder));
        assertEquals(Map.of("sammy-00001.xml", "süß 0", "sammy-00002.xml", "süß 1", "sammy-report.html",
                page(1, 2)), contents(folder.resolveSibling("sample-new")));
    }

    private List<String> replace(SampleDraft.Remover remover, Runnable step) throws Exception {
        try (SampleDraft draft = new SampleDraft(scratch)) {
            return fill(draft, step).publish(folder, SampleDraft.earlierFiles(folder), remover, step);
        }
    }

    private SampleDraft draft(Runnable step) throws IOException {
        return fill(new SampleDraft(scratch), step);
    }

    private static SampleDraft fill(SampleDraft draft, Runnable step) throws IOException {
        Files.writeString(draft.report(), "{\"labels\":[]}");
        draft.write(2, row -> "süß " + row, names -> new ReportFiles("model.xml", "declared", names), step);
        return draft;
    }

    private static String page(int first, int second) {
        return "{\"labels\":[\"sammy-0000%d.xml\", \"sammy-0000%d.xml\"]}".formatted(first, second);
    }

    private void delete(String name) throws IOException {
        Files.delete(folder.resolve(name));
    }

    private static Runnable cancelAt(int step) {
        AtomicInteger steps = new AtomicInteger();
        return () -> {
            if (steps.incrementAndGet() == step) {
                throw new CancellationException();
            }
        };
    }

    private static Map<String, String> contents(Path folder) throws IOException {
        Map<String, String> texts = new HashMap<>();
        for (File file : folder.toFile().listFiles()) {
            texts.put(file.getName(), Files.readString(file.toPath()));
        }
        return texts;
    }
}
