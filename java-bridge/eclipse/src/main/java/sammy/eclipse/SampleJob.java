package sammy.eclipse;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.IProgressMonitor;
import org.eclipse.core.runtime.IStatus;
import org.eclipse.core.runtime.OperationCanceledException;
import org.eclipse.core.runtime.Platform;
import org.eclipse.core.runtime.Status;
import org.eclipse.core.runtime.SubMonitor;
import org.eclipse.core.runtime.jobs.Job;
import org.eclipse.jface.action.Action;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.ui.PlatformUI;
import org.eclipse.ui.progress.IProgressConstants;
import sammy.client.Progress;
import sammy.client.SammyException;
import sammy.internal.Cancellable;
import sammy.internal.ConfigurationXml;
import sammy.internal.Places;
import sammy.internal.SampleDraft;

/** Reads the model, searches and writes the files, in the background. It locks the project only to move them in. */
final class SampleJob extends Job {
    static final int STEPS = 1000;
    /** The share of the bar for the time limit. The rest is for writing. */
    private static final int SEARCH_STEPS = 800;

    private final Plan plan;
    private volatile SubMonitor monitor;
    private volatile String activity = "Reading the model";
    private volatile String timeLeft = "";
    private volatile int step;
    /** When the search began, and with it the time limit. Null while the model is read. */
    private Long searchStart;
    private volatile boolean cancelled;
    private volatile boolean canStop;
    private volatile boolean stopWanted;
    private volatile Outcome outcome;
    private volatile Exception failure;

    SampleJob(Plan plan) {
        super("Sampling");
        this.plan = plan;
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

    Plan plan() {
        return plan;
    }

    String activity() {
        return activity;
    }

    /** Empty before and after the search. */
    String timeLeft() {
        return timeLeft;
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
    Outcome outcome() {
        return outcome;
    }

    Exception failure() {
        return failure;
    }

    @Override
    protected IStatus run(IProgressMonitor progress) {
        monitor = SubMonitor.convert(progress, Projects.nameOf(plan.model), STEPS);
        Path scratch = Platform.getStateLocation(Platform.getBundle(Settings.BUNDLE)).toFile().toPath();
        try (SampleDraft draft = new SampleDraft(scratch)) {
            Sampling sampling = Cancellable.call(
                    () -> new Sampling(plan, draft, this::checkCancel, this::keepSearching), this::isCancelled);
            canStop = false;
            showTimeLeft("");
            outcome = write(sampling, draft);
        } catch (OperationCanceledException | CancellationException | InterruptedException e) {
            return Status.CANCEL_STATUS;
        } catch (SammyException | CoreException e) {
            failure = e; // The window explains it. An error status would open a second dialog.
        } catch (IOException e) {
            failure = new IOException("A file could not be read or written: " + e.getMessage(), e);
        } catch (Exception e) {
            return new Status(IStatus.ERROR, Settings.BUNDLE, "Sampling failed: " + e, e);
        }
        return Status.OK_STATUS;
    }

    private boolean keepSearching(Progress progress) {
        searchStart = searchStart == null ? System.nanoTime() : searchStart;
        long nanos = System.nanoTime() - searchStart;
        canStop = progress.getSampleSize() > 0;
        showTimeLeft(inWords(stopWanted ? 0 : plan.timeLimit.minusNanos(nanos).plusMillis(999).getSeconds()));
        double share = Math.min(1, (double) nanos / plan.timeLimit.toNanos());
        show(progress.toString(), (int) (SEARCH_STEPS * share));
        return !stopWanted;
    }

    /** The status bar has only the job's name and a percentage, which stands still for long if the limit is long. */
    private void showTimeLeft(String text) {
        if (!text.equals(timeLeft)) {
            timeLeft = text;
            setName(text.isEmpty() ? "Sampling" : "Sampling, " + text);
            monitor.subTask(activity); // Makes Eclipse look at the name again.
        }
    }

    private String inWords(long seconds) {
        if (seconds <= 0) {
            return canStop ? "finishing" : "until the first sample";
        }
        String hours = seconds >= 3600 ? seconds / 3600 + " h " : "";
        String minutes = seconds >= 60 ? seconds / 60 % 60 + " min " : "";
        return hours + minutes + seconds % 60 + " s left";
    }

    private Outcome write(Sampling sampling, SampleDraft draft) throws IOException, CoreException {
        IFolder folder = chooseFolder(sampling);
        List<String> replaced = folder.equals(plan.folder) ? plan.replaced : Collections.emptyList();
        int[] rows = sampling.rowsFor(folder);
        Meter meter = new Meter(2L * rows.length + replaced.size());
        ConfigurationXml format = sampling.format();
        draft.write(rows.length, row -> format.of(sampling.configuration(rows[row])),
                names -> sampling.subject(rows, names),
                () -> meter.tick(String.format(Locale.ROOT, "Writing %,d configurations", rows.length)));

        show("Waiting for other work on " + folder.getProject().getName(), step);
        List<IFile> files = new SampleFolder(folder).publish(draft, replaced,
                () -> meter.tick("Moving the files to " + Projects.nameOf(folder)), monitor.newChild(0));
        String where = rows.length == 0 ? "No configuration had to be added."
                : "The files are in " + Projects.nameOf(folder) + ".";
        return new Outcome(files, fileIn(folder, draft.reportName()), fileIn(folder, draft.proofName()),
                (sampling.summary() + "\n" + where + "\n" + plan.outlook).trim(), sampling.remarks());
    }

    private static IFile fileIn(IFolder folder, String name) {
        return name == null ? null : folder.getFile(name);
    }

    /** Only now is it known how many files there will be. */
    private IFolder chooseFolder(Sampling sampling) {
        int files = sampling.rowsFor(plan.folder).length;
        if (!Projects.isParsed(plan.folder) || !Places.areMany(files, sampling.numFeatures())) {
            return plan.folder;
        }
        show("Waiting for your answer", step);
        IFolder[] answer = new IFolder[1];
        PlatformUI.getWorkbench().getDisplay().syncExec(() -> answer[0] = Dialogs.askAboutManyFiles(plan.folder,
                Projects.ownFolder(plan.model), files, Places.megabytes(files, sampling.numFeatures())));
        if (answer[0] == null) {
            throw new OperationCanceledException();
        }
        return answer[0];
    }

    private void show(String text, int reached) {
        checkCancel();
        if (!text.equals(activity)) {
            activity = text;
            monitor.subTask(text);
        }
        if (reached > step) {
            monitor.worked(reached - step);
            step = reached;
        }
    }

    private void checkCancel() {
        if (isCancelled()) {
            throw new OperationCanceledException();
        }
    }

    /** Stays true for an abandoned search, which outlives the job and its monitor. */
    private boolean isCancelled() {
        if (monitor.isCanceled() || PlatformUI.getWorkbench().isClosing()) {
            cancelled = true;
        }
        return cancelled;
    }

    /** Spreads a known number of files over what is left of the bar. */
    private final class Meter {
        private final int start = step;
        private final long total;
        private long done;

        Meter(long total) {
            this.total = total;
        }

        void tick(String text) {
            show(text, start + (int) ((STEPS - start) * done++ / total));
        }
    }
}
