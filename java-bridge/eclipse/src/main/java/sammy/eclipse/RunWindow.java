package sammy.eclipse;

import org.eclipse.core.runtime.jobs.Job;
import org.eclipse.jface.dialogs.Dialog;
import org.eclipse.jface.dialogs.IDialogConstants;
import org.eclipse.jface.layout.GridDataFactory;
import org.eclipse.swt.SWT;
import org.eclipse.swt.layout.GridLayout;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.swt.widgets.Control;
import org.eclipse.swt.widgets.Display;
import org.eclipse.swt.widgets.Label;
import org.eclipse.swt.widgets.ProgressBar;
import org.eclipse.swt.widgets.Shell;

/**
 * Shows a job's sample size, bound and time left, and then how it ended. Eclipse's own progress dialog can only cancel,
 * and has no room for "stop and keep the best". Closing the window leaves the job running.
 */
final class RunWindow extends Dialog {
    private static final int REFRESH_MILLISECONDS = 100;
    private static final String EXPLANATION = "No sample that covers everything can be smaller than the lower bound."
            + " If the sample size reaches it, the minimum is proven and Sammy ends early.\n\n"
            + "Stop and Keep Best writes the best sample so far. Cancel discards the sample and writes nothing.";

    private final SampleJob job;
    private final Display display;
    private Label activity;
    private Label timeLeft;
    private ProgressBar bar;

    RunWindow(Shell parent, SampleJob job) {
        super(parent);
        this.job = job;
        display = parent.getDisplay();
        setShellStyle(SWT.DIALOG_TRIM | SWT.MODELESS);
        setBlockOnOpen(false);
    }

    /** Opens the window and keeps it up to date until the job has ended. */
    void follow() {
        open();
        refresh();
    }

    @Override
    protected Control createDialogArea(Composite parent) {
        getShell().setText("Sampling " + Projects.nameOf(job.plan().model));
        Composite area = (Composite) super.createDialogArea(parent);
        ((GridLayout) area.getLayout()).numColumns = 2;
        activity = new Label(area, SWT.NONE);
        activity.setText(job.activity().replace("&", "&&"));
        GridDataFactory.fillDefaults().hint(convertWidthInCharsToPixels(60), SWT.DEFAULT).applyTo(activity);
        timeLeft = new Label(area, SWT.RIGHT);
        GridDataFactory.fillDefaults().hint(convertWidthInCharsToPixels(30), SWT.DEFAULT).applyTo(timeLeft);
        GridDataFactory wide =
                GridDataFactory.fillDefaults().span(2, 1).hint(convertWidthInCharsToPixels(90), SWT.DEFAULT);
        bar = new ProgressBar(area, SWT.SMOOTH);
        bar.setMaximum(SampleJob.STEPS);
        wide.applyTo(bar);
        Label explanation = new Label(area, SWT.WRAP);
        explanation.setText(EXPLANATION);
        wide.applyTo(explanation);
        return area;
    }

    @Override
    protected void createButtonsForButtonBar(Composite parent) {
        createButton(parent, IDialogConstants.CLOSE_ID, "Run in &Background", true);
        createButton(parent, IDialogConstants.STOP_ID, "&Stop and Keep Best", false).setEnabled(job.canStop());
        createButton(parent, IDialogConstants.ABORT_ID, IDialogConstants.CANCEL_LABEL, false);
    }

    @Override
    protected void buttonPressed(int button) {
        if (button == IDialogConstants.STOP_ID) {
            job.stopAndKeepBest();
            return;
        }
        if (button == IDialogConstants.ABORT_ID) {
            job.cancel();
        }
        close();
    }

    private void refresh() {
        if (job.getState() == Job.NONE) {
            close();
            conclude();
            return;
        }
        if (getShell() != null && !getShell().isDisposed()) {
            activity.setText(job.activity().replace("&", "&&"));
            timeLeft.setText(job.timeLeft());
            bar.setSelection(job.step());
            getButton(IDialogConstants.STOP_ID).setEnabled(job.canStop());
        }
        display.timerExec(REFRESH_MILLISECONDS, this::refresh);
    }

    private void conclude() {
        if (job.outcome() != null) {
            job.plan().sequel.accept(job.outcome().configurations);
            Dialogs.showOutcome(job.outcome());
        } else if (job.failure() != null) {
            Dialogs.showFailure("Sampling Failed", job.failure(), job.plan().model.getProject());
        }
    }
}
