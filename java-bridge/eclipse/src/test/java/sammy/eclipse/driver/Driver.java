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
import org.eclipse.core.runtime.IStatus;
import org.eclipse.core.runtime.Platform;
import org.eclipse.ui.IStartup;

/** Runs inside the workbench: plays the scenarios, stores a verdict on each, and ends Eclipse. */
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
                playAll();
            } catch (RuntimeException | LinkageError e) {
                e.printStackTrace();
            } finally {
                // Without Eclipse's launcher, closing the workbench would leave the JVM running.
                Runtime.getRuntime().halt(0);
            }
        }, "driver").start();
    }

    private void playAll() {
        if (Platform.getBundle("de.ovgu.featureide.fm.core").getHeaders().get("Bundle-Activator") == null) {
            LibraryManager.registerLibrary(FMCoreLibrary.getInstance()); // The real bundle sets itself up.
        }
        Scenarios scenarios = new Scenarios();
        play("the workspace is set up", scenarios::setUp);
        Platform.addLogListener((status, plugin) -> {
            if (status.matches(IStatus.ERROR)) {
                loggedErrors.add(status);
            }
        });
        play("only models and their projects offer Sammy", scenarios::menu);
        play("a missing Python leads to the preferences, which test and store one", scenarios::preferences);
        play("a project gets valid, covering configurations in its own folder", scenarios::project);
        play("an earlier sample is replaced only with consent", scenarios::earlierSample);
        play("a UVL model is sampled into a chosen folder, but none outside the project", scenarios::chosenFolder);
        play("size and bound are shown, and stopping keeps the best sample", scenarios::stop);
        play("cancelling writes nothing and ends Python", scenarios::cancel);
        play("void and broken models are explained", scenarios::badModels);
        play("the death of Python is explained", scenarios::pythonDies);
        play("Eclipse logged no error", () -> User.check(loggedErrors.isEmpty(), loggedErrors));
        try (Writer out = Files.newBufferedWriter(Path.of(System.getProperty("driver.verdicts")))) {
            verdicts.store(out, null);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void play(String name, Scenario scenario) {
        String verdict = "passed";
        try {
            scenario.play();
        } catch (Exception | AssertionError | LinkageError e) {
            StringWriter trace = new StringWriter();
            e.printStackTrace(new PrintWriter(trace));
            verdict = trace.toString();
            User.screenshot("failure-" + verdicts.size());
            User.closeDialogs();
        }
        verdicts.put("%02d %s".formatted(verdicts.size(), name), verdict);
    }
}
