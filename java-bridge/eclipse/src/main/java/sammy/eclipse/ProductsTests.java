package sammy.eclipse;

import de.ovgu.featureide.core.IFeatureProject;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.FeatureModelFormula;
import de.ovgu.featureide.fm.core.configuration.Configuration;
import de.ovgu.featureide.ui.actions.generator.BuilderConfiguration;
import de.ovgu.featureide.ui.actions.generator.ConfigurationBuilder;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics.BuildOrder;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics.BuildType;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics.OutputType;
import de.ovgu.featureide.ui.actions.generator.Test;
import de.ovgu.featureide.ui.actions.generator.TestResults;
import de.ovgu.featureide.ui.actions.generator.TestRunner;
import de.ovgu.featureide.ui.actions.generator.TestXMLWriter;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.TransformerException;
import org.eclipse.core.resources.IFolder;
import org.junit.runner.Description;
import org.junit.runner.notification.Failure;

/** FeatureIDE's test runner, which writes test.xml and shows it in the JUnit view after each product. */
final class ProductsTests {
    /** What the JUnit view lists a product under if the product, and not a test, is at fault. */
    private static final String BUILD = "Build";

    private final List<File> libraries;
    private final FeatureModelFormula formula;
    private final TestResults results;
    private final TestRunner runner;
    private int addedErrors;
    private int ran;
    private int failed;

    /** {@code classes} holds the compiled product, one after the other. */
    ProductsTests(IFeatureProject project, IFolder classes, List<File> libraries) {
        this.libraries = libraries;
        results = new TestResults(project.getProjectName(), "FeatureIDE test: " + project.getProjectName());
        // The runner only asks its builder how to name a product. One for no configurations starts nothing.
        runner = new TestRunner(classes, results, new ConfigurationBuilder(project, BuildType.ALL_CURRENT,
                OutputType.PRODUCT, "", 0, BuildOrder.DEFAULT, false, 0, 0));
        formula = project.getFeatureModelManager().getPersistentFormula();
    }

    /** Runs the tests of the compiled product, and returns how many failed. */
    int run(String product) throws IOException {
        URL[] urls = new URL[libraries.size()];
        for (int i = 0; i < urls.length; i++) {
            urls[i] = libraries.get(i).toURI().toURL();
        }
        // By itself, the runner finds only the libraries that lie in the workspace. JUnit must be the runner's own.
        Thread thread = Thread.currentThread();
        ClassLoader usual = thread.getContextClassLoader();
        try (URLClassLoader withLibraries = new URLClassLoader(urls, TestRunner.class.getClassLoader())) {
            thread.setContextClassLoader(withLibraries);
            runner.runTests(named(product));
        } finally {
            thread.setContextClassLoader(usual);
        }
        // The results keep their numbers to themselves, but for their XML. In that, a test's own text is escaped.
        String xml = xml();
        int before = failed;
        ran = xml.split("<testcase ", -1).length - 1 - addedErrors;
        failed = xml.split("<(failure|error)\\b", -1).length - 1 - addedErrors;
        return failed - before;
    }

    /** Turns the JUnit view red for a product that could not be tested. {@code classes} must be empty. */
    void addError(String product, String errors) {
        Failure failure = new Failure(Description.EMPTY, new Exception(errors));
        failure.getException().setStackTrace(new StackTraceElement[0]);
        results.addTest(BUILD, IConfigurationBuilderBasics.FOLDER_NAME + "\\" + product,
                new Test("compiles", 0, BUILD, failure));
        addedErrors++;
        runner.runTests(named(product));
    }

    int ran() {
        return ran;
    }

    int failed() {
        return failed;
    }

    private BuilderConfiguration named(String product) {
        return new BuilderConfiguration(new Configuration(formula), product);
    }

    private String xml() {
        try {
            return new TestXMLWriter(results).write();
        } catch (ParserConfigurationException | TransformerException e) {
            throw new IllegalStateException("FeatureIDE cannot write the results of the tests", e);
        }
    }
}
