package sammy.featureide;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sammy.featureide.Fixtures.assertCovers;

import de.ovgu.featureide.fm.core.analysis.cnf.CNF;
import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.FeatureModelFormula;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.NoAbstractCNFCreator;
import de.ovgu.featureide.fm.core.analysis.cnf.generator.configuration.twise.TWiseConfigurationGenerator;
import de.ovgu.featureide.fm.core.job.LongRunningWrapper;
import de.ovgu.featureide.fm.core.job.monitor.ConsoleMonitor;
import de.ovgu.featureide.fm.core.job.monitor.IMonitor;
import de.ovgu.featureide.fm.core.job.monitor.NullMonitor;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sammy.client.SammyException;

class GeneratorTest {
    private final FeatureModelFormula bakery = Fixtures.formula(Fixtures.BAKERY);
    private final CNF cnf = bakery.getCNF();

    @Test
    void itStandsInForYasa() {
        SammyConfigurationGenerator generator = new SammyConfigurationGenerator(cnf, 2);
        ConsoleMonitor<List<LiteralSet>> monitor = new ConsoleMonitor<>(false);
        List<LiteralSet> sample = LongRunningWrapper.runMethod(generator, monitor);
        assertCovers(cnf, sample);
        assertEquals(sample, List.copyOf(generator.getResultQueue()));
        assertEquals(sample.size(), generator.getOutcome().getLowerBound());
        assertTrue(sample.size() <= LongRunningWrapper.runMethod(new TWiseConfigurationGenerator(cnf, 2)).size());
        assertEquals(0, monitor.getRemainingWork());
    }

    @Test
    void aSlicedCnfKeepsItsNumbersInAssumptionsAndResults() throws Exception {
        CNF sliced = bakery.getElement(new NoAbstractCNFCreator());
        LiteralSet sweet = new LiteralSet(sliced.getVariables().getVariable("süß"));
        SammyConfigurationGenerator generator = new SammyConfigurationGenerator(sliced, 2);
        generator.setAssumptions(sweet);
        List<LiteralSet> sample = generator.execute(new NullMonitor<>());
        assertTrue(sample.stream().allMatch(row -> sliced.getVariables().convertToString(row).contains("süß")));

        CNF assumed = sliced.clone();
        assumed.addClause(sweet);
        assertCovers(assumed.normalize(), sample.stream().map(sliced.getVariables()::convertToInternal).toList());
    }

    @Test
    void concreteFeaturesNarrowThePairs() throws Exception {
        SammyConfigurationGenerator generator = new SammyConfigurationGenerator(cnf, 2);
        generator.setConcreteFeatures(List.of("Roggen", "süß"));
        assertEquals(3, generator.execute(new NullMonitor<>()).size());
    }

    @Test
    void theSizeLimitCoversNoLessThanYasas() throws Exception {
        SammyConfigurationGenerator generator = new SammyConfigurationGenerator(cnf, 2, 3);
        generator.setTimeLimit(Duration.ofSeconds(2));
        // FeatureIDE's coverage leaves out core features.
        generator.setConcreteFeatures(List.of("Weizen", "Roggen", "Dinkel", "Körner", "Mohn", "Kürbis Kerne", "süß"));
        List<LiteralSet> sample = generator.execute(new NullMonitor<>());
        assertEquals(3, sample.size());
        double coverage = Fixtures.coverage(cnf, sample);
        assertEquals((double) generator.getOutcome().getCoveredInteractions()
                / generator.getOutcome().getFeasibleInteractions(), coverage, 1e-9);
        List<LiteralSet> yasa = LongRunningWrapper.runMethod(new TWiseConfigurationGenerator(cnf, 2, 3));
        assertTrue(coverage >= Fixtures.coverage(cnf, yasa));
    }

    @Test
    void theMonitorShowsProgressAndCancels(@TempDir Path folder) throws Exception {
        SammyConfigurationGenerator generator =
                new SammyConfigurationGenerator(Fixtures.formula(Fixtures.endless(folder)).getCNF(), 2);
        generator.setTimeLimit(Duration.ofHours(1));
        ConsoleMonitor<List<LiteralSet>> monitor = new ConsoleMonitor<>(false) {
            @Override
            protected void print(String line) {
                if (line.matches("Sample size \\d+, lower bound \\d+")) {
                    cancel();
                }
            }
        };
        assertThrows(IMonitor.MethodCancelException.class, () -> generator.execute(monitor));
        assertTrue(generator.getResultQueue().isEmpty());
        assertNull(generator.getOutcome());
        assertEquals(0, ProcessHandle.current().children().count());
    }

    @Test
    void aContradictionThatSat4jSeesAtOnceIsAVoidModel() {
        CNF contradictory = cnf.clone();
        contradictory.addClause(new LiteralSet(-1));
        SammyConfigurationGenerator generator = new SammyConfigurationGenerator(contradictory, 2);
        generator.setInitialSample(List.of(new LiteralSet(1)));
        SammyException failure = assertThrows(SammyException.class, () -> generator.execute(new NullMonitor<>()));
        assertEquals(SammyException.Reason.VOID_MODEL, failure.getReason());
    }

    @Test
    void otherStrengthsAreRefused() {
        assertThrows(IllegalArgumentException.class, () -> new SammyConfigurationGenerator(cnf, 0));
        assertThrows(IllegalArgumentException.class, () -> new SammyConfigurationGenerator(cnf, 7));
    }

    @Test
    void itCoversAtItsStrengthAndNoMore() throws Exception {
        for (int t : new int[] {1, 3}) {
            SammyConfigurationGenerator generator = new SammyConfigurationGenerator(cnf, t);
            List<LiteralSet> sample = generator.execute(new NullMonitor<>());
            assertEquals(1.0, Fixtures.coverage(cnf, sample, t));
            assertTrue(Fixtures.coverage(cnf, sample, t + 1) < 1);
            assertTrue(sample.size() <= LongRunningWrapper.runMethod(new TWiseConfigurationGenerator(cnf, t)).size());
        }
    }
}
