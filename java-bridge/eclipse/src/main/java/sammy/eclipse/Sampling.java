package sammy.eclipse;

import de.ovgu.featureide.fm.core.base.IFeatureModel;
import de.ovgu.featureide.fm.core.configuration.Configuration;
import de.ovgu.featureide.fm.core.configuration.ConfigurationAnalyzer;
import de.ovgu.featureide.fm.core.io.manager.ConfigurationManager;
import de.ovgu.featureide.fm.core.io.manager.FileHandler;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.core.resources.IFolder;
import sammy.client.Listener;
import sammy.client.Request;
import sammy.client.Result;
import sammy.client.SammyException;
import sammy.featureide.internal.Model;
import sammy.internal.ConfigurationXml;
import sammy.internal.Extras;
import sammy.internal.KeptConfigurations;
import sammy.internal.ReportFiles;
import sammy.internal.SampleDraft;

/** The part of a job that changes nothing in the workspace: it reads the files and searches. */
final class Sampling {
    private final Plan plan;
    private final Model model;
    private final KeptConfigurations kept;
    private final Result result;

    /** Runs the search. {@code checkCancel} is called between the steps before it, and cancels by throwing. */
    Sampling(Plan plan, SampleDraft draft, Runnable checkCancel, Listener listener)
            throws SammyException, IOException, InterruptedException {
        this.plan = plan;
        model = Model.load(Projects.pathOf(plan.model));
        checkCancel.run();
        IFeatureModel tree = model.formula().getFeatureModel();
        kept = new KeptConfigurations(model.names(), Coverage.DECLARED.featuresOf(tree));
        if (plan.keepExisting) {
            readExisting(checkCancel);
        }
        Extras extras = new Extras().proof(draft.proof());
        Request request = model.request(plan.coverage.featuresOf(tree), plan.coverage == Coverage.DECLARED, extras);
        kept.addTo(request.strength(plan.strength).timeLimit(plan.timeLimit), extras);
        if (plan.maxSize < Integer.MAX_VALUE) {
            request.maxSize(plan.maxSize);
        }
        if (plan.report) {
            extras.report(draft.report(), Projects.nameOf(plan.model));
        }
        checkCancel.run();
        result = Settings.sammy().sample(request, listener);
    }

    int numFeatures() {
        return model.names().size();
    }

    /** The rows that this folder needs files for. Beside the kept configurations, copies of them would be twins. */
    int[] rowsFor(IFolder folder) {
        return Projects.configurationFolder(plan.model).equals(folder)
                ? kept.newRows(result.size(), result.getRepaired()) : IntStream.range(0, result.size()).toArray();
    }

    /** What the reports speak of, once these rows are in files of these names. */
    ReportFiles subject(int[] rows, List<String> names) {
        return new ReportFiles(Projects.inProject(plan.model), plan.coverage.rule(),
                kept.filesOf(result.size(), rows, names));
    }

    ConfigurationXml format() {
        // By name, since the bundle for attributes need not be installed.
        boolean attributed = model.formula().getFeatureModel().getFactoryID().contains(".fm.attributes.");
        return new ConfigurationXml(model.names(), attributed);
    }

    int[] configuration(int row) {
        return result.getConfiguration(row);
    }

    /** The verdict, and how many of the project's configurations are unchanged. */
    String summary() {
        List<String> lines = resultLines();
        Collections.reverse(lines);
        return String.join("\n", lines.subList(0, summaryLines()));
    }

    /** The warnings, and for each changed configuration what went on or off, and by which rule. */
    String remarks() {
        List<String> lines = new ArrayList<>();
        Stream.concat(model.warnings().stream(), kept.warnings().stream())
                .forEach(line -> lines.add("warning: " + line));
        List<String> own = resultLines();
        lines.addAll(own.subList(0, own.size() - summaryLines()));
        return Projects.shortened(String.join("\n", lines).trim(), plan.model.getProject());
    }

    private List<String> resultLines() {
        return Arrays.asList(result.toString().split("\n"));
    }

    /** The result's text ends in the verdict. If configurations were kept, the line before it counts their fates. */
    private int summaryLines() {
        return kept.size() == 0 ? 1 : 2;
    }

    private void readExisting(Runnable checkCancel) throws IOException, SammyException {
        Path folder = Projects.pathOf(Projects.configurationFolder(plan.model));
        List<Path> files;
        try (Stream<Path> all = Files.walk(folder)) {
            files = all.filter(Files::isRegularFile).sorted().collect(Collectors.toList());
        }
        plan.replaced.forEach(name -> files.remove(Projects.pathOf(plan.folder).resolve(name)));
        for (Path file : files) {
            checkCancel.run();
            if (ConfigurationManager.isFileSupported(file)) {
                String name = folder.relativize(file).toString().replace(File.separatorChar, '/');
                kept.add(name, asBuilt(readConfiguration(file)));
            }
        }
    }

    /** The features that the file selects, and those that FeatureIDE adds since the model demands them. */
    private Set<String> asBuilt(Configuration stored) {
        Set<String> selected = new HashSet<>(stored.getSelectedFeatureNames());
        Configuration completed = new Configuration(stored, model.formula());
        ConfigurationAnalyzer analyzer = new ConfigurationAnalyzer(model.formula(), completed);
        if (analyzer.canBeValid()) {
            analyzer.update();
            selected.addAll(completed.getSelectedFeatureNames());
        }
        return selected;
    }

    static Configuration readConfiguration(Path file) throws SammyException {
        FileHandler<Configuration> handler = ConfigurationManager.getFileHandler(file);
        Model.refuseErrors(file, handler.getLastProblems());
        return handler.getObject();
    }
}
