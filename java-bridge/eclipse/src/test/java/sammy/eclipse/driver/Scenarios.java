package sammy.eclipse.driver;

import static sammy.eclipse.driver.User.await;
import static sammy.eclipse.driver.User.check;
import static sammy.eclipse.driver.User.edit;
import static sammy.eclipse.driver.User.press;
import static sammy.eclipse.driver.User.pressToClose;
import static sammy.eclipse.driver.User.read;
import static sammy.eclipse.driver.Workspace.checkSample;
import static sammy.eclipse.driver.Workspace.file;
import static sammy.eclipse.driver.Workspace.sampleIn;

import java.nio.file.Files;
import java.util.List;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.jface.action.IAction;
import org.eclipse.swt.widgets.Combo;
import org.eclipse.swt.widgets.Spinner;
import org.eclipse.swt.widgets.Text;
import org.eclipse.ui.PlatformUI;
import org.eclipse.ui.progress.IProgressConstants;

/** What a user does with the plug-in. They are played in this order, in one workspace. */
final class Scenarios {
    private static final String DIALOG = "Sample with Sammy";
    private static final String RUN = "Sampling Car/";
    private static final String FAILED = "Sampling Failed";
    private static final String EARLIER = "Earlier Sample";
    private static final String PREFERENCES = "Preferences";
    private static final String OWN_CONFIGURATION = "<configuration><feature name=\"Kettle\"/></configuration>";

    private IProject kettle;
    private IFile kettleModel;
    private IFolder variants;
    private IFile ownConfiguration;
    private IProject car;
    private IFile carModel;
    private IProject notes;

    void setUp() throws CoreException {
        kettle = Workspace.project("Kettle");
        kettleModel = file(kettle, "model.xml", Workspace.KETTLE.formatted(""));
        Workspace.setConfigurationFolder(kettle, "variants");
        variants = kettle.getFolder("variants");
        ownConfiguration = file(kettle, "variants/default.xml", OWN_CONFIGURATION);
        car = Workspace.project("Car");
        carModel = file(car, "model.uvl", Workspace.endlessModel());
        notes = Workspace.project("Notes");
        file(notes, "todo.txt", "features");
        PlatformUI.getWorkbench().getDisplay().syncExec(() -> User.workbenchWindow().getShell()
                .setBounds(PlatformUI.getWorkbench().getDisplay().getBounds()));
    }

    void menu() {
        for (IResource without : List.of(notes, notes.getFile("todo.txt"), ownConfiguration, variants)) {
            check(User.menuItem(without) == null, without + " offers Sammy");
        }
        for (IResource with : List.of(kettle, kettleModel, car, carModel)) {
            check(User.menuItem(with) != null, with + " does not offer Sammy");
        }
    }

    void preferences() throws CoreException {
        start(kettleModel, 20);
        check(read(FAILED, "no-such-python").contains("Preferences > Sammy"), "the failure names no cure");
        check(sampleIn(variants).isEmpty(), "a failed run wrote files");
        pressToClose(FAILED, "Preferences...");
        press(PREFERENCES, "Test");
        read(PREFERENCES, "Python could not be started");
        edit(PREFERENCES, Text.class, python -> python.setText(System.getProperty("driver.python")));
        press(PREFERENCES, "Test");
        read(PREFERENCES, " works.");
        User.screenshot("preferences");
        pressToClose(PREFERENCES, "Apply and Close");
    }

    void project() throws CoreException {
        start(kettle, 20);
        String summary = finish("Kettle/variants");
        check(summary.contains(sampleIn(variants).size() + " configurations cover all"), summary);
        check(summary.contains("proven minimum"), summary);
        checkSample(kettleModel, sampleIn(variants));
    }

    void earlierSample() throws Exception {
        List<IResource> first = sampleIn(variants);
        long stamp = first.get(0).getModificationStamp();
        start(kettle, 20);
        pressToClose(EARLIER, "Cancel");
        start(kettle, 20);
        pressToClose(EARLIER, "Keep Both");
        finish("Kettle/variants");
        check(sampleIn(variants).size() == 2 * first.size(), sampleIn(variants));
        check(first.get(0).getModificationStamp() == stamp, "a kept file was changed");

        start(kettle, 20);
        pressToClose(EARLIER, "Replace");
        finish("Kettle/variants");
        check(sampleIn(variants).equals(first), sampleIn(variants));
        check(((IFile) first.get(0)).getHistory(null).length == 1, "the replaced file is not in the local history");
        check(Files.readString(ownConfiguration.getLocation().toPath()).equals(OWN_CONFIGURATION), "own file changed");
        checkSample(kettleModel, first);
    }

    void chosenFolder() throws CoreException {
        User.chooseSammy(carModel);
        for (String wrong : List.of("", "../Kettle", "/tmp", "model.uvl/inside")) {
            edit(DIALOG, Text.class, folder -> folder.setText(wrong));
            check(!User.canPress(DIALOG, "Sample"), "the folder \"" + wrong + "\" is accepted");
        }
        edit(DIALOG, Text.class, folder -> folder.setText("samples/first try"));
        edit(DIALOG, Combo.class, coverage -> coverage.select(1));
        edit(DIALOG, Spinner.class, seconds -> seconds.setSelection(0));
        pressToClose(DIALOG, "Sample");
        // 180 leaves: four combinations for each two, less one where both are of the same part.
        check(finish("Car/samples/first try").contains("all 63,990 feasible pairs"),
                "not just the leaves were covered");
        checkSample(carModel, sampleIn(car.getFolder("samples/first try")));
    }

    void stop() throws CoreException {
        User.chooseSammy(car);
        edit(DIALOG, Combo.class, coverage -> coverage.select(0));
        edit(DIALOG, Spinner.class, seconds -> seconds.setSelection(120));
        User.screenshot("dialog");
        pressToClose(DIALOG, "Sample");
        read(RUN, "lower bound");
        pressToClose(RUN, "Run in Background");
        IAction link = (IAction) User.jobs().get(0).getProperty(IProgressConstants.ACTION_PROPERTY);
        PlatformUI.getWorkbench().getDisplay().syncExec(link::run);
        PlatformUI.getWorkbench().getDisplay().syncExec(() -> User.window(RUN).setLocation(540, 200));
        User.screenshotWithMenu(carModel, "running");
        press(RUN, "Stop and Keep Best");
        check(finish("Car/configs").contains("at least"), "the summary lacks the bound");
        checkSample(carModel, sampleIn(car.getFolder("configs")));
        car.getFolder("configs").delete(true, null);
    }

    void cancel() {
        start(car, 600);
        read(RUN, "lower bound");
        pressToClose(RUN, "Cancel");
        await("the job to end", () -> User.jobs().isEmpty());
        check(ProcessHandle.current().children().findAny().isEmpty(), "Python lives on");
        check(!car.getFolder("configs").exists(), "a cancelled run wrote files");
    }

    void badModels() throws CoreException {
        String contradiction = "<rule><conj><var>Light</var><var>Steel</var></conj></rule>";
        start(file(notes, "void.xml", Workspace.KETTLE.formatted(contradiction)), 20);
        check(read(FAILED, "no valid configuration").contains("Light"), "the conflict is not named");
        pressToClose(FAILED, "Close");
        start(file(notes, "broken.xml", Workspace.KETTLE.formatted("<rule>")), 20);
        read(FAILED, "broken.xml:");
        pressToClose(FAILED, "Close");
    }

    void pythonDies() {
        start(car, 600);
        read(RUN, "lower bound");
        ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly);
        read(FAILED, "Python ended in the middle of the run");
        pressToClose(FAILED, "Close");
    }

    private static void start(IResource resource, int limit) {
        User.chooseSammy(resource);
        edit(DIALOG, Spinner.class, seconds -> seconds.setSelection(limit));
        pressToClose(DIALOG, "Sample");
    }

    private static String finish(String folder) {
        String summary = read("Sample Written", "The files are in " + folder);
        pressToClose("Sample Written", "OK");
        return summary;
    }
}
