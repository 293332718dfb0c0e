package sammy.eclipse.driver;

import static sammy.eclipse.driver.Command.FAILED;
import static sammy.eclipse.driver.User.check;
import static sammy.eclipse.driver.User.pressToClose;
import static sammy.eclipse.driver.User.read;

import org.eclipse.core.runtime.CoreException;

/** The Python that the update site brings. */
final class RuntimeScenarios {
    private RuntimeScenarios() {}

    /** The property sammy.runtimes names a file, where a folder is needed. */
    static void blocked() throws CoreException {
        Command.start(Workspace.file(Workspace.project("Kettle"), "model.xml", Workspace.KETTLE.formatted("")), 20);
        String message = read(FAILED, "could not be unpacked to " + System.getProperty("sammy.runtimes"));
        check(message.contains("-Dsammy.runtimes=FOLDER"), message);
        User.screenshot("blocked-runtime");
        pressToClose(FAILED, "Close");
    }
}
