package sammy.eclipse;

import de.ovgu.featureide.core.IFeatureProject;
import de.ovgu.featureide.ui.actions.generator.ConfigurationBuilder;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics.BuildOrder;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics.BuildType;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics.OutputType;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IResource;

/**
 * Lets FeatureIDE build and test a sample. Its builder picks a private generator and starts in its constructor, so it
 * cannot be extended. Instead it is asked for "all current configurations" of a stand-in for the project, whose
 * configuration folder has just the sample's files.
 */
final class ProductsBuild {
    private final IFeatureProject project;
    private final OutputType output;
    private final BuildOrder order;
    private final int orderStrength;
    private final boolean test;

    ProductsBuild(IFeatureProject project, OutputType output, BuildOrder order, int orderStrength, boolean test) {
        this.project = project;
        this.output = output;
        this.order = order;
        this.orderStrength = orderStrength;
        this.test = test;
    }

    String outlook() {
        String folder = project.getProjectName() + "/" + IConfigurationBuilderBasics.FOLDER_NAME;
        switch (output) {
        case PROJECT:
            return "FeatureIDE is building them as projects whose names begin with " + buildName() + ".";
        case PRODUCT:
            return "FeatureIDE is building their products in " + folder + ".";
        default:
            return "FeatureIDE is copying them to " + folder + ".";
        }
    }

    void start(List<IFile> sample) {
        IFolder folder = standIn(IFolder.class, (IFolder) sample.get(0).getParent(), "members",
                sample.toArray(new IResource[0]));
        IFeatureProject named = standIn(IFeatureProject.class, project, "getProjectName", buildName());
        new ConfigurationBuilder(standIn(IFeatureProject.class, named, "getConfigFolder", folder),
                BuildType.ALL_CURRENT, output, "", 0, order, test, sample.size(), orderStrength);
    }

    /** Under the project's own name, the builder would delete the projects built from its real configurations. */
    private String buildName() {
        return project.getProjectName() + "_sammy";
    }

    /** The original, but for the answer of one method. */
    private static <T> T standIn(Class<T> type, T original, String name, Object answer) {
        InvocationHandler handler = (self, method, values) -> {
            try {
                return method.getName().equals(name) ? answer : method.invoke(original, values);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        };
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }
}
