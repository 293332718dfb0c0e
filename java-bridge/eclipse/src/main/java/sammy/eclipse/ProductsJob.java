package sammy.eclipse;

import de.ovgu.featureide.core.IFeatureProject;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.IProgressMonitor;
import org.eclipse.core.runtime.IStatus;
import org.eclipse.core.runtime.Status;
import org.eclipse.core.runtime.SubMonitor;
import org.eclipse.core.runtime.jobs.Job;
import org.eclipse.jface.dialogs.MessageDialog;

/**
 * Compiles the Java products that FeatureIDE has composed, runs their tests, and says how that went. FeatureIDE 3.12
 * compiles for Java 7, which Eclipse refuses since 2024-09. It ignores the refusal, and finds no test to fail.
 */
final class ProductsJob extends Job {
    private final IFeatureProject project;
    private final boolean testsWanted;
    private final int sampleSize;
    /** A line for each product that does not compile or has failing tests. */
    private final List<String> faults = new ArrayList<>();
    private int uncompiled;

    /** {@code sampleSize} is how many products there should be, or 0 if that is not known. */
    ProductsJob(IFeatureProject project, boolean testsWanted, int sampleSize) {
        super((testsWanted ? "Testing" : "Compiling") + " the products of " + project.getProjectName());
        this.project = project;
        this.testsWanted = testsWanted;
        this.sampleSize = sampleSize;
    }

    /** Why FeatureIDE's test runner would fail in this Java, or null. It sets a security manager around each test. */
    static String obstacleToTests() {
        String version = System.getProperty("java.specification.version");
        int release = version.startsWith("1.") ? 8 : Integer.parseInt(version);
        if (release >= 24) {
            return "No test can run: FeatureIDE's test runner does not work on Java 24 or later."
                    + " Start Eclipse with Java 21.";
        }
        if (System.getProperty("java.security.manager", release >= 18 ? "disallow" : "allow").equals("disallow")) {
            return "No test can run: FeatureIDE's test runner needs the line -Djava.security.manager=allow"
                    + " at the end of eclipse.ini.";
        }
        return null;
    }

    static Object familyOf(IFeatureProject project) {
        return Arrays.asList(ProductsJob.class, project.getProject());
    }

    @Override
    public boolean belongsTo(Object family) {
        return familyOf(project).equals(family);
    }

    @Override
    protected IStatus run(IProgressMonitor progress) {
        IFolder home = project.getProject().getFolder(IConfigurationBuilderBasics.FOLDER_NAME);
        IFolder classes = home.getFolder(".classes");
        try {
            home.refreshLocal(IResource.DEPTH_INFINITE, null);
            List<IFolder> products = Arrays.stream(home.members())
                    .filter(member -> member instanceof IFolder && !member.getName().startsWith("."))
                    .map(IFolder.class::cast).collect(Collectors.toList());
            SubMonitor monitor = SubMonitor.convert(progress, products.size());
            ProductsCompiler compiler = new ProductsCompiler(project, classes);
            ProductsTests tests = testsWanted && obstacleToTests() == null
                    ? new ProductsTests(project, classes, compiler.libraries()) : null;
            for (IFolder product : products) {
                if (monitor.isCanceled()) {
                    return Status.CANCEL_STATUS;
                }
                monitor.subTask(product.getName());
                classes.create(IResource.FORCE | IResource.DERIVED, true, null);
                try {
                    examine(product, compiler, tests);
                } finally {
                    classes.delete(true, null);
                }
                monitor.worked(1);
            }
            conclude(products.size(), tests);
            return Status.OK_STATUS;
        } catch (CoreException | IOException | LinkageError e) {
            return progress.isCanceled() ? Status.CANCEL_STATUS
                    : new Status(IStatus.ERROR, Settings.BUNDLE, getName() + " failed: " + e, e);
        }
    }

    /** {@code tests} is null if none are to be run. */
    private void examine(IFolder product, ProductsCompiler compiler, ProductsTests tests)
            throws CoreException, IOException {
        String name = product.getName();
        List<String> errors = compiler.compile(product);
        if (!errors.isEmpty()) {
            uncompiled++;
            faults.add(name + " does not compile: " + errors.get(0));
            if (tests != null) {
                tests.addError(name, String.join("\n", errors));
            }
        } else if (tests != null) {
            int failed = tests.run(name);
            if (failed > 0) {
                faults.add(name + ": " + counted(failed, "test") + " failed");
            }
        }
    }

    /** Without tests, only trouble is worth a dialog. */
    private void conclude(int products, ProductsTests tests) {
        List<String> lines = new ArrayList<>();
        if (products < sampleSize) {
            lines.add("FeatureIDE built only " + products + " of the sample's " + counted(sampleSize, "product") + ".");
        }
        if (uncompiled > 0) {
            lines.add(uncompiled + " of " + counted(products, "product") + " did not compile. See the Problems view.");
        }
        if (testsWanted && tests == null) {
            lines.add(obstacleToTests());
        } else if (testsWanted && tests.ran() == 0) {
            lines.add("No test ran. FeatureIDE runs the JUnit 4 tests among the classes of a compiled product.");
        }
        int kind = !faults.isEmpty() ? MessageDialog.ERROR
                : lines.isEmpty() ? MessageDialog.INFORMATION : MessageDialog.WARNING;
        if (tests != null && tests.ran() > 0) {
            lines.add(counted(tests.ran(), "test") + " ran in " + counted(products - uncompiled, "product") + ", and "
                    + (tests.failed() == 0 ? "none" : tests.failed()) + " failed.");
        }
        if (!lines.isEmpty()) {
            Dialogs.later(() -> Dialogs.showVerdict("Products of " + project.getProjectName(),
                    String.join("\n", lines), String.join("\n", faults), kind));
        }
    }

    private static String counted(int number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }
}
