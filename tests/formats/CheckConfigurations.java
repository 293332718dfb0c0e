import de.ovgu.featureide.fm.attributes.FMAttributesLibrary;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.FeatureModelFormula;
import de.ovgu.featureide.fm.core.base.impl.ConfigFormatManager;
import de.ovgu.featureide.fm.core.configuration.Configuration;
import de.ovgu.featureide.fm.core.configuration.ConfigurationAnalyzer;
import de.ovgu.featureide.fm.core.init.FMCoreLibrary;
import de.ovgu.featureide.fm.core.init.LibraryManager;
import de.ovgu.featureide.fm.core.io.manager.FeatureModelManager;
import de.ovgu.featureide.fm.core.io.manager.SimpleFileHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Judges configuration files as a FeatureIDE project does. Each line of the first file is a model and its
 * configurations, with tabs between them. The second gets a line for each configuration: whether it is valid, and the
 * features of its product.
 */
final class CheckConfigurations {
    public static void main(String[] arguments) throws IOException {
        LibraryManager.registerLibrary(FMCoreLibrary.getInstance());
        LibraryManager.registerLibrary(FMAttributesLibrary.getInstance());
        List<String> verdicts = new ArrayList<>();
        for (String line : Files.readAllLines(Path.of(arguments[0]))) {
            List<String> files = List.of(line.split("\t"));
            FeatureModelFormula formula = new FeatureModelFormula(FeatureModelManager.load(Path.of(files.get(0))));
            for (String file : files.subList(1, files.size())) {
                verdicts.add(judge(formula, Path.of(file)));
            }
        }
        Files.write(Path.of(arguments[1]), verdicts);
    }

    private static String judge(FeatureModelFormula formula, Path file) {
        Configuration configuration = new Configuration(formula);
        SimpleFileHandler.load(file, configuration, ConfigFormatManager.getInstance());
        ConfigurationAnalyzer analyzer = new ConfigurationAnalyzer(formula, configuration);
        analyzer.update();
        return analyzer.isValid() + "\t" + String.join("\t", configuration.getSelectedFeatureNames());
    }
}
