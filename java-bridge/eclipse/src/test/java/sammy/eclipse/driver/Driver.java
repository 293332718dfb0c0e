package sammy.eclipse.driver;

import de.ovgu.featureide.fm.core.init.FMCoreLibrary;
import de.ovgu.featureide.fm.core.init.LibraryManager;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.eclipse.core.runtime.IStatus;
import org.eclipse.core.runtime.Platform;
import org.eclipse.ui.IStartup;

/**
 * Runs inside the workbench: plays the scenarios of the suite in driver.suite, stores a verdict on each, and ends
 * Eclipse. Only "all" and "command" set a Python in the preferences, the one in driver.python.
 */
public final class Driver implements IStartup {
    interface Scenario {
        void play() throws Exception;
    }

    private final Properties verdicts = new Properties();
    private final List<IStatus> loggedErrors = new CopyOnWriteArrayList<>();

    @Override
    public void earlyStartup() {
        new Thread(() -> {
            try {
                playSuite(System.getProperty("driver.suite"));
            } catch (RuntimeException | LinkageError e) {
                e.printStackTrace();
            } finally {
                // Without Eclipse's launcher, closing the workbench would leave the JVM running.
                Runtime.getRuntime().halt(0);
            }
        }, "driver").start();
    }

    private void playSuite(String suite) {
        if (Platform.getBundle("de.ovgu.featureide.fm.core").getHeaders().get("Bundle-Activator") == null) {
            LibraryManager.registerLibrary(FMCoreLibrary.getInstance()); // The real bundle sets itself up.
        }
        User.fillScreen();
        Platform.addLogListener((status, plugin) -> {
            if (status.matches(IStatus.ERROR) && concernsSammy(status)) {
                loggedErrors.add(status);
            }
        });
        switch (suite) {
            case "command" -> playCommand();
            case "first-product" -> playFirstProduct(new ProductScenarios());
            case "blocked-runtime" -> play("the dialog names cause and cure", RuntimeScenarios::blocked);
            case "load" -> play("a large model is measured", new Load()::measure);
            default -> {
                playCommand();
                playProducts();
            }
        }
        play("Eclipse logged no error of Sammy's", () -> User.check(loggedErrors.isEmpty(), loggedErrors));
        try (Writer out = Files.newBufferedWriter(Path.of(System.getProperty("driver.verdicts")))) {
            verdicts.store(out, null);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void playCommand() {
        CommandScenarios command = new CommandScenarios();
        play("the workspace is set up", command::setUp);
        play("only models and their projects offer Sammy", command::menu);
        play("a missing Python leads to the preferences, which test and store one", command::preferences);
        play("a project gets valid, covering configurations in a folder of their own", command::project);
        play("an earlier sample is replaced only with consent", command::earlierSample);
        play("a UVL model is sampled into a chosen folder, but none outside the project", command::chosenFolder);
        play("size and bound are shown, and stopping keeps the best sample", command::stop);
        play("cancelling writes nothing and ends Python", command::cancel);
        play("void and broken models are explained", command::badModels);
        play("the death of Python is explained", command::pythonDies);

        OptionScenarios options = new OptionScenarios();
        play("a rule that FeatureIDE drops is obeyed and shown", options::droppedRule);
        play("each of a project's models has a folder, and the size limit holds", options::severalModels);
        play("the strength is chosen and remembered", options::strength);
        play("existing configurations are kept as built, or repaired by name", options::keepExisting);
        play("the model in the active editor is sampled, with a report", options::editorAndReport);
        play("many files go into the configuration folder only with consent", options::manyFiles);
        play("cancelling in the middle of replacing leaves the earlier sample", options::cancelWriting);
        playWith("an attributed model gets extended configurations", options::attributes, "fm.attributes");

        ReportScenarios reports = new ReportScenarios();
        play("after keeping, the bound for the task leads, and the proof is checked", reports::boundForTheTask);
        if (Report.canBeShown()) {
            play("the report is painted, with each configuration under its file's name", reports::page);
        } else {
            record("the report is painted", "skipped: Eclipse has no browser without libwebkit2gtk");
        }
        play("the check finds a forged bound, an invalid file and a missing one", reports::faults);
        play("the check knows which features were covered, and FeatureIDE's own", reports::otherFeatures);
    }

    private void playFirstProduct(ProductScenarios products) {
        playWith("FeatureIDE takes up a project", products::setUp, "ui", "core.featurehouse");
        playWith("one Finish composes and tests exactly Sammy's sample", products::compose, "ui", "core.featurehouse");
    }

    private void playProducts() {
        ProductScenarios products = new ProductScenarios();
        playFirstProduct(products);
        String[] needs = {"ui", "core.featurehouse"};
        playWith("the choices are remembered, and YASA runs in the same dialog", products::thenYasa, needs);
        playWith("Sammy's command sits under the Product Generator", products::menu, needs);
        playWith("Max Configurations is the size limit, in every order", products::limitAndOrders, needs);
        playWith("the slider sets the strength, which is remembered", products::strengths, needs);
        playWith("new projects leave those of the current configurations alone", products::projects, needs);
        playWith("the Product Generator keeps configurations and writes a report", products::keepAndReport, needs);
        playWith("other strategies ignore Sammy", products::otherStrategy, needs);
        playWith("an unexpected page is left as it is", products::unexpectedPage, needs);
        playWith("a stopped search is built, and a cancelled one is not", products::stopAndCancel, "ui");
        playWith("Antenna composes the sample, with JUnit off", products::antenna, "ui", "core.antenna");

        JUnitScenarios junit = new JUnitScenarios();
        String[] antenna = {"ui", "core.antenna"};
        playWith("a failing test is reported with its product", junit::failingTest, antenna);
        playWith("YASA's products are tested too", junit::anotherAlgorithm, antenna);
        playWith("where no test can run, the wizard and the end say so", junit::noSecurityManager, antenna);
        playWith("a product that does not compile is marked and reported", junit::compileError, antenna);
        playWith("products see other source folders and other projects", junit::buildPath, antenna);
        playWith("no test at all is no success", junit::noTests, antenna);
    }

    /** Skips the scenario unless these bundles of FeatureIDE are installed. */
    private void playWith(String name, Scenario scenario, String... bundles) {
        List<String> missing = Stream.of(bundles).map(bundle -> "de.ovgu.featureide." + bundle)
                .filter(bundle -> Platform.getBundle(bundle) == null).toList();
        if (missing.isEmpty()) {
            play(name, scenario);
        } else {
            record(name, "skipped: FEATUREIDE_LIB is no Eclipse installation with " + missing);
        }
    }

    private void play(String name, Scenario scenario) {
        System.out.println("Playing: " + name);
        try {
            scenario.play();
            record(name, "passed");
        } catch (Exception | AssertionError | LinkageError e) {
            StringWriter trace = new StringWriter();
            e.printStackTrace(new PrintWriter(trace));
            User.screenshot("failure-" + verdicts.size());
            User.closeDialogs();
            record(name, trace.toString());
        }
    }

    private void record(String name, String verdict) {
        verdicts.put("%02d %s".formatted(verdicts.size(), name), verdict);
    }

    /** FeatureIDE logs errors of its own, also from the event loop of a dialog of Sammy's, which does not count. */
    private static boolean concernsSammy(IStatus status) {
        StringWriter text = new StringWriter().append(status.getPlugin()).append(status.getMessage());
        if (status.getException() != null) {
            status.getException().printStackTrace(new PrintWriter(text));
        }
        return Platform.getBundle("de.ovgu.featureide.ui") == null || text.toString().split("readAndDispatch")[0]
                .matches("(?s).*sammy\\.(eclipse(?!\\.driver)|client|internal|featureide).*");
    }
}
