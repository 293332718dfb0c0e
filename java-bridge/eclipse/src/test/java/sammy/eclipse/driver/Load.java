package sammy.eclipse.driver;

import static sammy.eclipse.driver.Command.DIALOG;
import static sammy.eclipse.driver.Command.EARLIER;
import static sammy.eclipse.driver.Command.RUN;
import static sammy.eclipse.driver.User.await;
import static sammy.eclipse.driver.User.check;
import static sammy.eclipse.driver.User.pressToClose;

import java.io.File;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.runtime.jobs.Job;

/** Measures what the model in driver.model costs Eclipse, and prints the figures. */
final class Load {
    private static final List<String> PHASES =
            List.of("Reading", "No sample yet", "Sample size", "Writing", "Waiting for other work");

    void measure() throws Exception {
        Path source = Path.of(System.getProperty("driver.model"));
        String extension = source.toString().replaceFirst(".*\\.", "");
        IProject project = Workspace.featureProject("Large", "de.ovgu.featureide.core.FeatureModeling",
                Map.of("model." + extension, Files.readString(source)));
        IFolder folder = project.getFolder("samples/model-" + extension);
        long before = retainedMegabytes();
        Menus.choose(project, Command.ITEM);
        pressToClose(DIALOG, "Sample");
        await("the writing", 300, () -> User.shows(RUN, "Writing") || User.jobs().isEmpty());
        long writing = System.nanoTime();
        await("the job to end", 300, () -> User.jobs().isEmpty());
        report("writing %d files took %.2f s", Workspace.sampleIn(folder).size(), secondsSince(writing));
        Command.finish("Large/" + folder.getProjectRelativePath());
        report("the retained heap went from %d to %d MB", before, retainedMegabytes());

        cancelInEachPhase(project, folder);

        ProductScenarios generator = new ProductScenarios();
        ProductScenarios.openWithSammy(project, "Configuration files", 60);
        pressToClose(ProductScenarios.WIZARD, "Finish");
        await("the sample", 300, () -> User.shows(Command.WRITTEN, "FeatureIDE is"));
        pressToClose(Command.WRITTEN, "OK");
        generator.awaitBuild(400);
        report("after the Product Generator's %d files too, it is %d MB",
                project.getFolder("products").members().length, retainedMegabytes());

        folder.copy(project.getFolder("variants/sample").getFullPath(), true, null);
        report("with a copy of the sample in the configuration folder, it is %d MB", retainedMegabytes());
    }

    /** Its copy of the sample is large, and must be gone before the heap is measured again. */
    private static void cancelInEachPhase(IProject project, IFolder folder) throws Exception {
        Map<String, String> sample = Workspace.contents(folder);
        for (String phase : PHASES) {
            cancelIn(phase, project);
            check(Workspace.contents(folder).equals(sample), "cancelling in \"" + phase + "\" changed the sample");
        }
        cancelMoving(project, Workspace.sampleIn(folder).get(sample.size() * 9 / 10).getLocation().toFile());
        check(Workspace.contents(folder).equals(sample), "cancelling while moving changed the sample");
    }

    /** Cancels when there is most to undo: once this late file of the earlier sample is gone. */
    private static void cancelMoving(IProject project, File late) {
        Command.start(project, 0);
        pressToClose(EARLIER, "Replace");
        await("the job", () -> !User.jobs().isEmpty());
        Job job = User.jobs().get(0);
        while (late.exists()) {
            check(job.getState() != Job.NONE, "the job ended before it could be cancelled");
        }
        long pressed = System.nanoTime();
        job.cancel();
        await("the job to end", () -> User.jobs().isEmpty());
        report("Cancel in \"Moving\" took %.2f s", secondsSince(pressed));
    }

    private static void cancelIn(String phase, IProject project) {
        Command.start(project, phase.equals("Sample size") ? 60 : 0);
        boolean blocking = phase.startsWith("Waiting");
        if (blocking) {
            Job.getJobManager().beginRule(project, null);
        }
        try {
            User.press(EARLIER, "Replace");
            await(phase, 120, () -> User.shows(RUN, phase));
            long pressed = System.nanoTime();
            pressToClose(RUN, "Cancel");
            await("the job to end", () -> User.jobs().isEmpty());
            report("Cancel in \"%s\" took %.2f s", phase, secondsSince(pressed));
        } finally {
            if (blocking) {
                Job.getJobManager().endRule(project);
            }
        }
    }

    /** Once FeatureIDE's own jobs on the project have ended. */
    private static long retainedMegabytes() throws InterruptedException {
        Thread.sleep(3000);
        await("Eclipse to be idle", 300, () -> Job.getJobManager().isIdle());
        System.gc();
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1_000_000;
    }

    private static double secondsSince(long nanos) {
        return (System.nanoTime() - nanos) / 1e9;
    }

    private static void report(String format, Object... values) {
        System.out.println("measured: " + String.format(Locale.ROOT, format, values));
    }
}
