package sammy.featureide;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import de.ovgu.featureide.fm.core.analysis.cnf.CNF;
import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.FeatureModelFormula;
import de.ovgu.featureide.fm.core.analysis.cnf.generator.configuration.twise.SampleTester;
import de.ovgu.featureide.fm.core.analysis.cnf.generator.configuration.twise.TWiseCoverageCriterion;
import de.ovgu.featureide.fm.core.init.FMCoreLibrary;
import de.ovgu.featureide.fm.core.init.LibraryManager;
import de.ovgu.featureide.fm.core.io.manager.FeatureModelManager;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Models, and FeatureIDE's own judgement of samples. */
final class Fixtures {
    static final Path BAKERY = Path.of("src/test/resources/bakery.xml").toAbsolutePath();

    static {
        LibraryManager.registerLibrary(FMCoreLibrary.getInstance());
    }

    private Fixtures() {}

    static FeatureModelFormula formula(Path model) {
        return new FeatureModelFormula(FeatureModelManager.load(model));
    }

    /** Writes a UVL model on which the search never ends by proof. */
    static Path endless(Path folder) throws IOException {
        String group = "\t\t\tG#\n\t\t\t\talternative\n" + "abcdef".replaceAll(".", "\t\t\t\t\t$0#\n");
        return Files.writeString(folder.resolve("endless.uvl"), IntStream.range(0, 20)
                .mapToObj(number -> group.replace("#", "" + number))
                .collect(Collectors.joining("", "features\n\tRoot\n\t\tmandatory\n", "")));
    }

    static double coverage(CNF cnf, List<LiteralSet> sample) {
        return coverage(cnf, sample, 2);
    }

    static double coverage(CNF cnf, List<LiteralSet> sample, int t) {
        SampleTester tester = new SampleTester(cnf);
        tester.setSample(sample);
        assertFalse(tester.hasInvalidSolutions());
        return tester.getCoverage(new TWiseCoverageCriterion(cnf, t));
    }

    static void assertCovers(CNF cnf, List<LiteralSet> sample) {
        assertEquals(1.0, coverage(cnf, sample));
    }
}
