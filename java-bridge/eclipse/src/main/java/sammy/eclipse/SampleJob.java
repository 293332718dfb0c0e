package sammy.eclipse;

import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.configuration.Configuration;
import de.ovgu.featureide.fm.core.configuration.XMLConfFormat;
import java.time.Duration;
import java.util.List;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.IProgressMonitor;
import org.eclipse.core.runtime.IStatus;
import org.eclipse.core.runtime.OperationCanceledException;
import org.eclipse.core.runtime.Status;
import org.eclipse.core.runtime.SubMonitor;
import org.eclipse.core.runtime.jobs.Job;
import org.eclipse.jface.action.Action;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.ui.PlatformUI;
import org.eclipse.ui.progress.IProgressConstants;
import sammy.client.Progress;
import sammy.client.Request;
import sammy.client.Result;
import sammy.client.SammyException;
import sammy.featureide.internal.Model;
import sammy.internal.Extras;

/** Reads the model, searches and writes the files, in the background. It locks the project only to write. */
final class SampleJob extends Job {
    static final int STEPS = 1000;

    private final IFile model;
    private final Coverage coverage;
    private final Duration timeLimit;
    private final SampleFolder target;
    private volatile String activity = "Reading the model";
    private volatile int step;
    private volatile boolean canStop;
    private volatile boolean stopWanted;
    private volatile String summary;
    private volatile Exception failure;

    SampleJob(IFile model, Coverage coverage, Duration timeLimit, SampleFolder target) {
        super("Sampling " + model.getFullPath().makeRelative());
        this.model = model;
        this.coverage = coverage;
        this.timeLimit = timeLimit;
        this.target = target;
    }

    /** Schedules the job and opens its window, which the job's link in the Progress view opens again. */
    void start(Shell shell) {
        RunWindow window = new RunWindow(shell, this);
        setProperty(IProgressConstants.ACTION_PROPERTY, new Action("Show") {
            @Override
            public void run() {
                window.open();
            }
        });
        schedule();
        window.follow();
    }

    String activity() {
        return activity;
    }

    int step() {
        return step;
    }

    boolean canStop() {
        return canStop && !stopWanted;
    }

    void stopAndKeepBest() {
        stopWanted = true;
    }

    /** What the ended job achieved, or null if it failed or was cancelled. */
    String summary() {
        return summary;
    }

    Exception failure() {
        return failure;
    }

    @Override
    protected IStatus run(IProgressMonitor monitor) {
        try {
            summary = sample(SubMonitor.convert(monitor, STEPS));
        } catch (OperationCanceledException | InterruptedException e) {
            return Status.CANCEL_STATUS;
        } catch (SammyException | CoreException e) {
            failure = e; // The window explains it. An error status would open a second dialog.
        } catch (Exception e) {
            return new Status(IStatus.ERROR, Settings.BUNDLE, "Sampling failed: " + e, e);
        }
        return Status.OK_STATUS;
    }

    private String sample(SubMonitor monitor) throws Exception {
        long started = System.nanoTime();
        Model loaded = Model.load(model.getLocation().toFile().toPath());
        List<String> concrete = coverage.featuresOf(loaded.formula().getFeatureModel());
        Request request = loaded.request(concrete, coverage == Coverage.DECLARED, new Extras()).timeLimit(timeLimit);
        Result result = Settings.sammy().sample(request, progress -> {
            show(progress, System.nanoTime() - started, monitor);
            return !stopWanted;
        });

        canStop = false;
        activity = "Writing " + result.size() + " configurations";
        monitor.subTask(activity);
        target.write(result.size(), row -> new XMLConfFormat().write(
                Configuration.fromLiteralSet(loaded.formula(), new LiteralSet(result.getConfiguration(row)))),
                monitor.split(1));
        StringBuilder text = new StringBuilder();
        loaded.warnings().forEach(warning -> text.append("warning: ").append(warning).append('\n'));
        return text.toString() + result + "\nThe files are in " + target.name() + ".";
    }

    private void show(Progress progress, long nanos, SubMonitor monitor) {
        if (monitor.isCanceled() || PlatformUI.getWorkbench().isClosing()) {
            throw new OperationCanceledException();
        }
        activity = progress.toString();
        canStop = progress.getSampleSize() > 0;
        int reached = (int) Math.min(STEPS - 1, STEPS * (double) nanos / timeLimit.toNanos());
        monitor.subTask(activity);
        monitor.worked(reached - step);
        step = reached;
    }
}
