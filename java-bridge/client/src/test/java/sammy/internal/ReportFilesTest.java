package sammy.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sammy.client.Request;
import sammy.client.Result;
import sammy.client.Sammy;

class ReportFilesTest {
    private static final List<String> FEATURES = List.of("model", "\"configurations\": [", "{\"labels\":[]");
    private static final List<String> FILES = List.of("süß \"1\".xml", "a\\b]", "</script>", "$1\t.xml");

    @Test
    void oddNamesSurviveInRealReportsWhoseProofStillHolds(@TempDir Path folder) throws Exception {
        Path page = folder.resolve("r.html");
        Path proof = folder.resolve("r.json");
        Extras extras = new Extras().report(page, "").proof(proof);
        Result result = new Sammy().sample(new Request(FEATURES, List.of(), extras));
        assertNull(ReportFiles.read(Files.readString(proof)), "a report without names");

        ReportFiles files = new ReportFiles("more/Größe.uvl", "leaves", FILES);
        String html = files.inPage(Files.readString(page));
        assertEquals(2, html.split("u003c/script>", -1).length, "the names must be in the page once, as text");
        ReportFiles read = ReportFiles.read(Files.readString(
                Files.writeString(proof, files.inReport(Files.readString(proof)))));
        assertEquals(List.of(files.model, "leaves", FILES), List.of(read.model, read.concrete, read.configurations));

        List<int[]> rows = IntStream.range(0, result.size()).mapToObj(result::getConfiguration).toList();
        Request request = new Request(FEATURES, List.of(), new Extras().proof(proof));
        Verdict verdict = new Sammy().check(request.extend(rows), progress -> true);
        assertTrue(verdict.ok && verdict.text.endsWith("this is the proven minimum."), verdict.text);
        assertFalse(new Sammy().check(request.extend(rows.subList(1, rows.size())), progress -> true).ok);
    }

    @Test
    void aReportThatAnEditorHasLaidOutAnewIsRead() {
        ReportFiles read = ReportFiles.read("""
                {"configurations" : [
                    "a\\"b\\/c\\t.xml",
                    "ü.xml"
                ], "format": 1, "model" : "m.xml"}""");
        assertEquals(List.of("m.xml", "declared", List.of("a\"b/c\t.xml", "ü.xml")),
                List.of(read.model, read.concrete, read.configurations));
    }
}
