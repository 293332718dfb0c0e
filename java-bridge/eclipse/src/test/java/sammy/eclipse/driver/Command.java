package sammy.eclipse.driver;

import static sammy.eclipse.driver.User.edit;
import static sammy.eclipse.driver.User.pressToClose;
import static sammy.eclipse.driver.User.read;

import org.eclipse.core.resources.IResource;
import org.eclipse.swt.widgets.Spinner;
import org.eclipse.swt.widgets.Text;

/** The steps of "Sample with Sammy..." that most scenarios take. */
final class Command {
    static final String ITEM = "Sample with Sammy...";
    static final String DIALOG = "Sample with Sammy";
    static final String RUN = "Sampling ";
    static final String WRITTEN = "Sample Written";
    static final String FAILED = "Sampling Failed";
    static final String EARLIER = "Earlier Sample";

    private Command() {}

    static void open(IResource resource, int limit) {
        Menus.choose(resource, ITEM);
        edit(DIALOG, "Time limit", Spinner.class, seconds -> seconds.setSelection(limit));
    }

    static void type(String label, String text) {
        edit(DIALOG, label, Text.class, field -> field.setText(text));
    }

    static void start(IResource resource, int limit) {
        open(resource, limit);
        pressToClose(DIALOG, "Sample");
    }

    /** Returns all that the closing message says. */
    static String finish(String folder) {
        String summary = read(WRITTEN, "The files are in " + folder + ".");
        pressToClose(WRITTEN, "OK");
        return summary;
    }
}
