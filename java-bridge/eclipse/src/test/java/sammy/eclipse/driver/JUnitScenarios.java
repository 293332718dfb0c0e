package sammy.eclipse.driver;

import static sammy.eclipse.driver.Command.finish;
import static sammy.eclipse.driver.ProductScenarios.WIZARD;
import static sammy.eclipse.driver.ProductScenarios.choose;
import static sammy.eclipse.driver.ProductScenarios.openWithSammy;
import static sammy.eclipse.driver.User.await;
import static sammy.eclipse.driver.User.check;
import static sammy.eclipse.driver.User.field;
import static sammy.eclipse.driver.User.inUi;
import static sammy.eclipse.driver.User.pressToClose;
import static sammy.eclipse.driver.User.read;
import static sammy.eclipse.driver.Workspace.file;
import static sammy.eclipse.driver.Workspace.sampleIn;
import static sammy.eclipse.driver.Workspace.selected;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IMarker;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IProjectDescription;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.resources.IncrementalProjectBuilder;
import org.eclipse.core.runtime.jobs.Job;
import org.eclipse.swt.widgets.Button;

/** Products that are compiled and tested, and those that are not. They are played in this order. */
final class JUnitScenarios {
    private static final String VERDICT = "Products of Flask";
    private static final String MANAGER = "java.security.manager";
    /** Its lambda is beyond Java 7. One of its tests fails for a pair of features. */
    private static final String FLASK = """
            import org.junit.Test;
            public class Flask {
                @Test public void pours() { ((Runnable) () -> {}).run(); }
                @Test public void staysCool() {
                    //#if Glass && Warm
                    org.junit.Assert.fail("the glass is <error> hot");
                    //#endif
                }
            }
            """;

    private IProject flask;

    void failingTest() throws Exception {
        flask = Workspace.featureProject("Flask", "de.ovgu.featureide.preprocessor.antenna",
                Map.of("model.xml", ProductScenarios.MODEL, "src/Flask.java", FLASK,
                        "variants/default.xml", Workspace.configuration("Kettle", "Body", "Glass", "Warm")));
        String verdict = build(true, "junit-failure");
        List<String> hot = productsWith("Glass", "Warm");
        check(verdict.contains("14 tests ran in 7 products, and " + hot.size() + " failed."), verdict);
        check(hot.stream().allMatch(name -> verdict.contains(name + ": 1 test failed")), verdict);
        check(results().split("<failure").length - 1 == hot.size() && results().contains("the glass is"), results());
    }

    void anotherAlgorithm() throws Exception {
        openWithSammy(flask, "Products", 20);
        choose("Algorithm", "Yasa");
        pressToClose(WIZARD, "Finish");
        String verdict = verdict(null);
        long products = Stream.of(flask.getFolder("products").members())
                .filter(member -> !member.getName().startsWith(".")).count();
        check(verdict.contains(2 * products + " tests ran in " + products + " products"), verdict);
        check(verdict.contains(": 1 test failed") && results().contains("the glass is"), verdict);

        openWithSammy(flask, "New projects", 20);
        check(inUi(testSwitch()::getSelection), "the JUnit switch was forgotten");
        check(!inUi(testSwitch()::isEnabled), "tests are offered where none are run");
        pressToClose(WIZARD, "Cancel");
    }

    void noSecurityManager() throws Exception {
        String before = System.setProperty(MANAGER, "disallow"); // The default from Java 18 on.
        try {
            openWithSammy(flask, "Products", 20);
            read(WIZARD, "No test can run");
            User.screenshot("junit-warning");
            pressToClose(WIZARD, "Cancel");
            check(build(true, null).contains("No test can run"), "the end has no warning");
        } finally {
            System.getProperties().compute(MANAGER, (key, value) -> before);
        }
    }

    void compileError() throws Exception {
        write(FLASK.replace("org.junit.Assert.fail", "shatter"));
        for (boolean test : List.of(false, true)) {
            String verdict = build(test, test ? "junit-uncompiled" : null);
            List<String> broken = productsWith("Glass", "Warm");
            check(verdict.contains(broken.size() + " of 7 products did not compile"), verdict);
            check(verdict.contains(broken.get(0) + " does not compile: Flask.java:6: The method shatter"), verdict);
            check(verdict.contains(2 * (7 - broken.size()) + " tests ran") == test, verdict);
            IFile source = flask.getFile("products/" + broken.get(0) + "/Flask.java");
            check(Stream.of(source.findMarkers(null, true, 0))
                    .filter(mark -> mark.getAttribute(IMarker.MESSAGE, "").contains("shatter")).count() == 1, "marks");
        }
        check(results().contains("<error") && results().contains("shatter"), "the JUnit view is green");
    }

    /** The test needs a class from a second source folder, and one from another project. */
    void buildPath() throws Exception {
        IProject base = Workspace.project("Base");
        file(base, "src/Cork.java", "public class Cork {}");
        file(base, ".classpath", """
                <classpath><classpathentry kind="src" path="src"/><classpathentry kind="output" path="bin"/>
                <classpathentry kind="con" path="org.eclipse.jdt.launching.JRE_CONTAINER"/></classpath>""");
        IProjectDescription description = base.getDescription();
        description.setNatureIds(new String[] {"org.eclipse.jdt.core.javanature"});
        base.setDescription(description, null);
        base.build(IncrementalProjectBuilder.FULL_BUILD, null);

        file(flask, "shared/Lid.java", "public class Lid extends Cork {}");
        Path entries = flask.getFile(".classpath").getLocation().toPath();
        Files.writeString(entries, Files.readString(entries).replace("</classpath>", """
                <classpathentry kind="src" path="shared"/><classpathentry kind="src" path="/Base"/></classpath>"""));
        write("public class Flask { @org.junit.Test public void closes() { new Lid(); } }\n");
        String verdict = build(true, null);
        check(verdict.contains("7 tests ran in 7 products, and none failed."), verdict);
    }

    void noTests() throws Exception {
        write("public class Flask {}\n");
        check(build(true, null).contains("No test ran"), "no tests pass for a success");
    }

    private void write(String source) throws Exception {
        Files.writeString(flask.getFile("src/Flask.java").getLocation().toPath(), source);
        flask.refreshLocal(IResource.DEPTH_INFINITE, null);
        await("the workspace's build", Job.getJobManager()::isIdle);
    }

    private String build(boolean test, String screenshot) {
        openWithSammy(flask, "Products", 20);
        Button box = testSwitch();
        check(inUi(box::isEnabled), "the JUnit switch is locked");
        User.DISPLAY.syncExec(() -> box.setSelection(test));
        pressToClose(WIZARD, "Finish");
        finish("Flask/samples/model-xml/product-generator");
        return verdict(screenshot);
    }

    private static String verdict(String screenshot) {
        String verdict = read(VERDICT, "");
        if (screenshot != null) {
            User.screenshot(screenshot);
        }
        pressToClose(VERDICT, "OK");
        return verdict;
    }

    private static Button testSwitch() {
        return field(WIZARD, "Run JUnit", Button.class);
    }

    private List<String> productsWith(String... features) throws Exception {
        return sampleIn(flask.getFolder("samples/model-xml/product-generator")).stream()
                .filter(file -> selected(file).containsAll(List.of(features)))
                .map(file -> file.getName().replace(".xml", "")).toList();
    }

    private String results() throws Exception {
        return Files.readString(flask.getFile("test.xml").getLocation().toPath());
    }
}
