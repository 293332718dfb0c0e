import de.ovgu.featureide.fm.attributes.FMAttributesLibrary;
import de.ovgu.featureide.fm.attributes.base.IExtendedFeature;
import de.ovgu.featureide.fm.core.analysis.cnf.CNF;
import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.SolutionList;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.FeatureModelFormula;
import de.ovgu.featureide.fm.core.base.IFeature;
import de.ovgu.featureide.fm.core.base.IFeatureModel;
import de.ovgu.featureide.fm.core.configuration.Configuration;
import de.ovgu.featureide.fm.core.configuration.ConfigurationAnalyzer;
import de.ovgu.featureide.fm.core.configuration.DefaultFormat;
import de.ovgu.featureide.fm.core.configuration.XMLConfFormat;
import de.ovgu.featureide.fm.core.init.FMCoreLibrary;
import de.ovgu.featureide.fm.core.init.LibraryManager;
import de.ovgu.featureide.fm.core.io.ProblemList;
import de.ovgu.featureide.fm.core.io.csv.ConfigurationListFormat;
import de.ovgu.featureide.fm.core.io.manager.FeatureModelManager;
import de.ovgu.featureide.fm.core.io.manager.FileHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Has FeatureIDE read each file in a list, and writes what it understood to FILE.read, a record a line with tabs
 * between the fields. A sample or configuration belongs to the model last listed before it.
 */
final class ReadBack {
    private final List<String> records = new ArrayList<>();
    private FeatureModelFormula formula;

    public static void main(String[] arguments) throws IOException {
        LibraryManager.registerLibrary(FMCoreLibrary.getInstance());
        LibraryManager.registerLibrary(FMAttributesLibrary.getInstance());
        ReadBack reader = new ReadBack();
        for (String file : Files.readAllLines(Path.of(arguments[0]))) {
            reader.records.clear();
            try {
                reader.read(Path.of(file));
            } catch (RuntimeException fault) {
                reader.record("problem", fault);
            }
            Files.write(Path.of(file + ".read"), reader.records);
        }
    }

    private void read(Path path) throws IOException {
        String text = Files.readString(path);
        if (path.toString().endsWith(".csv")) {
            SolutionList sample = new SolutionList();
            report(new ConfigurationListFormat().read(sample, text));
            sample.getSolutions().forEach(row -> record("row", numbers(row)));
        } else if (path.toString().endsWith(".config") || text.contains("<configuration>")) {
            Configuration configuration = new Configuration(formula);
            boolean isList = path.toString().endsWith(".config");
            report((isList ? new DefaultFormat() : new XMLConfFormat()).read(configuration, text));
            configuration.getSelectedFeatureNames().forEach(name -> record("selected", name));
            if (isList) {
                new DefaultFormat().write(configuration).lines().forEach(line -> record("line", line));
            }
            ConfigurationAnalyzer analyzer = new ConfigurationAnalyzer(formula, configuration);
            record("valid", isList ? analyzer.canBeValid() : analyzer.isValid());
        } else {
            readModel(path);
        }
    }

    private void readModel(Path path) {
        FileHandler<IFeatureModel> handler = FeatureModelManager.getFileHandler(path);
        report(handler.getLastProblems());
        formula = new FeatureModelFormula(handler.getObject());
        CNF cnf = formula.getCNF();
        for (int variable = 1; variable <= cnf.getVariables().size(); variable++) {
            IFeature feature = handler.getObject().getFeature(cnf.getVariables().getName(variable));
            record("feature", feature.getStructure().isAbstract() + "\t" + feature.getName());
            if (feature instanceof IExtendedFeature) {
                ((IExtendedFeature) feature).getAttributes().forEach(own -> record("attribute", String.join("\t",
                        feature.getName(), own.getName(), own.getType(), own.getUnit(), "" + own.getValue())));
            }
        }
        cnf.getClauses().forEach(clause -> record("clause", numbers(clause)));
    }

    private void report(ProblemList problems) {
        problems.forEach(problem -> record("problem", problem.getMessage()));
    }

    private void record(String kind, Object fields) {
        records.add(kind + "\t" + String.valueOf(fields).replace('\n', ' '));
    }

    private static String numbers(LiteralSet literals) {
        return Arrays.toString(literals.getLiterals());
    }
}
