package sammy.eclipse;

import java.time.Duration;
import org.eclipse.swt.SWT;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.swt.widgets.Label;
import org.eclipse.swt.widgets.Spinner;

/** The time limit with its label, in Sammy's dialog and in the Product Generator. Both start from the last one used. */
final class TimeLimitField {
    private static final int SECONDS_IN_A_WEEK = 604_800;

    final Label label;
    final Spinner seconds;

    TimeLimitField(Composite parent) {
        label = new Label(parent, SWT.NONE);
        label.setText("Time &limit in seconds:");
        seconds = new Spinner(parent, SWT.BORDER);
        seconds.setValues(Settings.STORE.getInt(Settings.SECONDS), 0, SECONDS_IN_A_WEEK, 0, 10, 60);
        seconds.setToolTipText("Sammy ends sooner if it proves that no smaller sample exists."
                + " With 0, it returns its first sample.");
    }

    void setEnabled(boolean enabled) {
        label.setEnabled(enabled);
        seconds.setEnabled(enabled);
    }

    /** The limit, which is then remembered. */
    Duration accept() {
        Settings.STORE.setValue(Settings.SECONDS, seconds.getSelection());
        return Duration.ofSeconds(seconds.getSelection());
    }
}
