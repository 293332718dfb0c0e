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
import java.util.function.Supplier;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.jobs.IJobChangeEvent;
import org.eclipse.core.runtime.jobs.IJobChangeListener;
import org.eclipse.core.runtime.jobs.Job;
import org.eclipse.core.runtime.jobs.JobChangeAdapter;

/**
 * Lets FeatureIDE compose a sample's products. Its builder picks a private generator and starts in its constructor, so
 * it cannot be extended. Instead it is asked for "all current configurations" of a stand-in for the project, whose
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
            return "FeatureIDE is building their products in " + folder + "."
                    + (test ? " A message on their tests will follow." : "");
        default:
            return "FeatureIDE is copying them to " + folder + ".";
        }
    }

    void start(List<IFile> sample) {
        IFolder folder = standIn(IFolder.class, (IFolder) sample.get(0).getParent(), "members",
                sample.toArray(new IResource[0]));
        IFeatureProject named = output != OutputType.PROJECT ? project
                : standIn(IFeatureProject.class, project, "getProjectName", buildName());
        follow(() -> new ConfigurationBuilder(standIn(IFeatureProject.class, named, "getConfigFolder", folder),
                BuildType.ALL_CURRENT, output, "", 0, order, false, sample.size(), orderStrength), sample.size());
    }

    /**
     * Runs code that creates FeatureIDE's builder, and catches the job that the builder schedules but does not show.
     * Once that job has composed Java products, they are compiled and tested.
     *
     * @param sampleSize the size of Sammy's sample, or 0 if one of FeatureIDE's algorithms makes the configurations
     */
    <T> T follow(Supplier<T> creation, int sampleSize) {
        Job.getJobManager().cancel(ProductsJob.familyOf(project)); // The builder deletes the earlier products.
        IJobChangeListener catcher = new JobChangeAdapter() {
            @Override
            public void scheduled(IJobChangeEvent event) {
                if (event.getJob().getClass().getEnclosingClass() == ConfigurationBuilder.class) {
                    adopt(event.getJob(), sampleSize);
                }
            }
        };
        Job.getJobManager().addJobChangeListener(catcher);
        try {
            return creation.get();
        } finally {
            Job.getJobManager().removeJobChangeListener(catcher);
        }
    }

    private void adopt(Job builder, int sampleSize) {
        if (sampleSize > 0) { // The builder would speak of the current configurations of the stand-in.
            builder.setName("Building the sample of " + project.getProjectName());
        }
        if (output == OutputType.PRODUCT && Projects.isJava(project.getProject())) {
            builder.addJobChangeListener(new JobChangeAdapter() {
                @Override
                public void done(IJobChangeEvent event) {
                    new ProductsJob(project, test, sampleSize).schedule();
                }
            });
        }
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
