package sammy.client;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import sammy.client.SammyException.Reason;

/** What the real Python process answers. */
class SammyTest {
    private static final Cnf TEA = new Cnf(List.of("Tee", "grün 茶", "schwarz;\"stark\"", "Milch\\n\r\n", "Zucker 🍬"),
            List.of(new int[] {1}, new int[] {2, 3}, new int[] {-2, -3}, new int[] {-4, 3}));

    private final Sammy sammy = new Sammy();

    @Test
    void aSampleIsValidCoversAllPairsAndIsProven() throws Exception {
        Result result = sammy.sample(TEA.request());
        TEA.assertCoveredBy(result);
        assertEquals(TEA.feasiblePairs().size(), result.getFeasibleInteractions());
        assertEquals(result.size(), result.getLowerBound());
        assertTrue(result.isOptimal());
        assertTrue(result.toString().startsWith(result.size() + " configurations cover all"), result.toString());
    }

    @Test
    void theStrengthDecidesWhatIsCovered() throws Exception {
        Result singles = sammy.sample(TEA.request().strength(1));
        assertEquals(List.of(2, 9L), List.of(TEA.validRows(singles).size(), singles.getFeasibleInteractions()));
        Result triples = sammy.sample(TEA.request().strength(3));
        assertEquals(List.of(6, 39L), List.of(TEA.validRows(triples).size(), triples.getFeasibleInteractions()));
        assertTrue(singles.isOptimal() && triples.isOptimal());
        assertTrue(triples.toString().contains("all 39 feasible triples"), triples.toString());
        assertThrows(IllegalArgumentException.class, () -> TEA.request().strength(0));
        assertThrows(IllegalArgumentException.class, () -> TEA.request().strength(7));
    }

    @Test
    void onlyConcreteFeaturesCount() throws Exception {
        Result result = sammy.sample(TEA.request().concrete(List.of("grün 茶", "schwarz;\"stark\"")).workers(1));
        assertEquals(2, result.size());
        assertEquals(2, result.getFeasibleInteractions());
    }

    @Test
    void aModelWithoutFeaturesHasOneEmptyConfiguration() throws Exception {
        Result result = sammy.sample(new Request(List.of(), List.of()));
        assertEquals(1, result.size());
        assertArrayEquals(new int[0], result.getConfiguration(0));
    }

    @Test
    void aSizeLimitMakesCoveragePartial() throws Exception {
        Result result = sammy.sample(TEA.request().maxSize(2).timeLimit(Duration.ofSeconds(1)));
        assertEquals(2, result.size());
        assertEquals(Cnf.pairsOf(TEA.validRows(result)).size(), result.getCoveredInteractions());
        assertTrue(result.getCoveredInteractions() < result.getFeasibleInteractions());
        assertFalse(result.isOptimal());
    }

    @Test
    void extendingKeepsCompletesAndRepairs() throws Exception {
        int[] whole = {1, 2, -3, -4, 5};
        Result result = sammy.sample(TEA.request().extend(List.of(whole, new int[] {4}, new int[] {2, 4}, new int[0]))
                .timeLimit(Duration.ofSeconds(1)));
        TEA.assertCoveredBy(result);
        assertArrayEquals(whole, result.getConfiguration(0));
        assertEquals(4, result.getConfiguration(1)[3]);
        assertEquals(List.of(2), result.getRepaired());
        assertTrue(result.toString().startsWith("Repaired configuration 2: changed "), result.toString());
    }

    @Test
    void aVoidModelNamesItsConflict() {
        Request request = new Request(List.of("Süß", "Other"), List.of(new int[] {1}, new int[] {-1}));
        SammyException failure = assertThrows(SammyException.class, () -> sammy.sample(request));
        assertEquals(Reason.VOID_MODEL, failure.getReason());
        assertTrue(failure.getMessage().contains("Süß"), failure.getMessage());
    }

    @Test
    void anImpossibleRequestIsBadInput() {
        Request request = TEA.request().extend(List.of(new int[] {2}, new int[] {3})).maxSize(1);
        assertEquals(Reason.BAD_INPUT, assertThrows(SammyException.class, () -> sammy.sample(request)).getReason());
    }

    @Test
    void stoppingKeepsTheBestSampleWhileAnotherRunGoesOn() throws Exception {
        FutureTask<Result> other = new FutureTask<>(() -> sammy.sample(TEA.request()));
        new Thread(other).start();
        Cnf endless = Cnf.endless();
        int[] shown = {0};
        Result stopped = sammy.sample(endless.request().timeLimit(Duration.ofHours(1)), progress -> {
            shown[0] = progress.getSampleSize();
            return shown[0] == 0 || !other.isDone();
        });
        assertEquals(stopped.getFeasibleInteractions(), Cnf.pairsOf(endless.validRows(stopped)).size());
        assertTrue(stopped.getLowerBound() < stopped.size() && stopped.size() <= shown[0]);
        TEA.assertCoveredBy(other.get());
    }

    @Test
    void aRequestRefusesWhatPythonCouldNotUse() {
        assertThrows(IllegalArgumentException.class, () -> new Request(List.of("A", "A"), List.of()));
        assertThrows(IllegalArgumentException.class, () -> new Request(List.of("A\0B"), List.of()));
        assertThrows(IllegalArgumentException.class, () -> new Request(List.of("A"), List.of(new int[] {-2})));
        assertThrows(IllegalArgumentException.class, () -> TEA.request().concrete(List.of("Kaffee")));
        assertThrows(IllegalArgumentException.class, () -> TEA.request().extend(List.of(new int[] {2, -2})));
        assertThrows(IllegalArgumentException.class, () -> TEA.request().maxSize(0));
        assertThrows(IllegalArgumentException.class, () -> TEA.request().timeLimit(Duration.ofSeconds(-1)));
    }
}
