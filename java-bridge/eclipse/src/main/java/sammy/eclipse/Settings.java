package sammy.eclipse;

import org.eclipse.core.runtime.IStatus;
import org.eclipse.core.runtime.Platform;
import org.eclipse.core.runtime.Status;
import org.eclipse.core.runtime.preferences.InstanceScope;
import org.eclipse.ui.preferences.ScopedPreferenceStore;
import sammy.client.Sammy;
import sammy.internal.Strengths;

/** The Python to use, the dialog's last answers, and the log. */
final class Settings {
    static final String BUNDLE = "sammy.eclipse";
    static final String PAGE = "sammy.eclipse.preferences";

    static final String PYTHON = "python";
    static final String SECONDS = "seconds";
    static final String COVERAGE = "coverage";
    static final String STRENGTH = "strength";
    static final String KEEP = "keep";
    static final String REPORT = "report";

    static final ScopedPreferenceStore STORE = new ScopedPreferenceStore(InstanceScope.INSTANCE, BUNDLE);

    static {
        STORE.setDefault(SECONDS, 60);
        STORE.setDefault(STRENGTH, Strengths.USUAL);
    }

    private Settings() {}

    /** The client for every run. Its first call may take seconds, so it is not for the UI thread. */
    static Sammy sammy() {
        return new Sammy(STORE.getString(PYTHON));
    }

    static void logInfo(String message) {
        Platform.getLog(Platform.getBundle(BUNDLE)).log(new Status(IStatus.INFO, BUNDLE, message));
    }
}
