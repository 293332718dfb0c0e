import de.ovgu.featureide.fm.attributes.FMAttributesLibrary;
import de.ovgu.featureide.fm.core.analysis.cnf.CNF;
import de.ovgu.featureide.fm.core.analysis.cnf.SolutionList;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.FeatureModelFormula;
import de.ovgu.featureide.fm.core.analysis.cnf.generator.configuration.twise.SampleTester;
import de.ovgu.featureide.fm.core.analysis.cnf.generator.configuration.twise.TWiseCoverageCriterion;
import de.ovgu.featureide.fm.core.init.FMCoreLibrary;
import de.ovgu.featureide.fm.core.init.LibraryManager;
import de.ovgu.featureide.fm.core.io.csv.ConfigurationListFormat;
import de.ovgu.featureide.fm.core.io.manager.FeatureModelManager;
import de.ovgu.featureide.fm.core.io.manager.SimpleFileHandler;
import java.nio.file.Path;

/** Arguments: MODEL SAMPLE.csv T. Prints the number of features, of invalid configurations, and the T-wise coverage. */
final class Check {
    private Check() {}

    public static void main(String[] arguments) {
        LibraryManager.registerLibrary(FMCoreLibrary.getInstance());
        LibraryManager.registerLibrary(FMAttributesLibrary.getInstance());
        CNF cnf = new FeatureModelFormula(FeatureModelManager.load(Path.of(arguments[0]))).getCNF();
        SolutionList sample = new SolutionList();
        if (SimpleFileHandler.load(Path.of(arguments[1]), sample, new ConfigurationListFormat()).containsError()
                || !sample.getVariables().equals(cnf.getVariables())) {
            throw new IllegalArgumentException(arguments[1] + " is no sample of this model");
        }
        SampleTester tester = new SampleTester(cnf);
        tester.setSample(sample.getSolutions());
        System.out.println(cnf.getVariables().size() + " " + tester.getInvalidSolutions().size() + " "
                + tester.getCoverage(new TWiseCoverageCriterion(cnf, Integer.parseInt(arguments[2]))));
    }
}
