package sammy.eclipse.driver;

import static sammy.eclipse.driver.Command.DIALOG;
import static sammy.eclipse.driver.Command.EARLIER;
import static sammy.eclipse.driver.Command.FAILED;
import static sammy.eclipse.driver.Command.ITEM;
import static sammy.eclipse.driver.Command.RUN;
import static sammy.eclipse.driver.Command.finish;
import static sammy.eclipse.driver.Command.open;
import static sammy.eclipse.driver.Command.start;
import static sammy.eclipse.driver.Command.type;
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
import org.eclipse.swt.widgets.Text;
import org.eclipse.ui.progress.IProgressConstants;

/** "Sample with Sammy..." from start to end. They are played in this order, in one workspace. */
final class CommandScenarios {
    private static final String PREFERENCES = "Preferences";
    private static final String OWN_CONFIGURATION = "<configuration><feature name=\"Kettle\"/></configuration>";

    private IProject kettle;
    private IFile kettleModel;
    private IFolder samples;
    private IFile ownConfiguration;
    private IProject car;
    private IFile carModel;
    private IProject notes;

    void setUp() throws CoreException {
        kettle = Workspace.project("Kettle");
        kettleModel = file(kettle, "model.xml", Workspace.KETTLE.formatted(""));
        Workspace.setConfigurationFolder(kettle, "variants");
        samples = kettle.getFolder("samples/model-xml");
        ownConfiguration = file(kettle, "variants/default.xml", OWN_CONFIGURATION);
        car = Workspace.project("Car");
        carModel = file(car, "model.uvl", Workspace.choices(30, 6));
        notes = Workspace.project("Notes");
        file(notes, "todo.txt", "features");
    }

    void menu() {
        IResource folder = ownConfiguration.getParent();
        for (IResource without : List.of(notes, notes.getFile("todo.txt"), ownConfiguration, folder)) {
            check(Menus.items(without, ITEM).isEmpty(), without + " offers Sammy");
        }
        for (IResource with : List.of(kettle, kettleModel, car, carModel)) {
            check(Menus.items(with, ITEM).size() == 1, with + " does not offer Sammy");
        }
    }

    void preferences() throws CoreException {
        start(kettleModel, 20);
        check(read(FAILED, "no-such-python").contains("Preferences > Sammy"), "the failure names no cure");
        check(!samples.exists(), "a failed run wrote files");
        pressToClose(FAILED, "Preferences...");
        press(PREFERENCES, "Test");
        read(PREFERENCES, "Python could not be started");
        edit(PREFERENCES, "Python", Text.class, python -> python.setText(System.getProperty("driver.python")));
        press(PREFERENCES, "Test");
        read(PREFERENCES, " works.");
        User.screenshot("preferences");
        pressToClose(PREFERENCES, "Apply and Close");
    }

    void project() throws CoreException {
        start(kettle, 20);
        String summary = finish("Kettle/samples/model-xml");
        check(summary.contains(sampleIn(samples).size() + " configurations cover all"), summary);
        check(summary.contains("proven minimum"), summary);
        checkSample(kettleModel, sampleIn(samples));
        check(ownConfiguration.getParent().members().length == 1, "the configuration folder was used");
    }

    void earlierSample() throws Exception {
        List<IResource> first = sampleIn(samples);
        IFile own = file(kettle, "samples/model-xml/mine.xml", OWN_CONFIGURATION);
        long stamp = first.get(0).getModificationStamp();
        start(kettle, 20);
        pressToClose(EARLIER, "Cancel");
        start(kettle, 20);
        pressToClose(EARLIER, "Keep Both");
        finish("Kettle/samples/model-xml");
        check(sampleIn(samples).size() == 2 * first.size(), sampleIn(samples));
        check(first.get(0).getModificationStamp() == stamp, "a kept file was changed");

        start(kettle, 20);
        pressToClose(EARLIER, "Replace");
        finish("Kettle/samples/model-xml");
        check(sampleIn(samples).equals(first), sampleIn(samples));
        check(((IFile) first.get(0)).getHistory(null).length == 1, "the replaced file is not in the local history");
        check(Files.readString(own.getLocation().toPath()).equals(OWN_CONFIGURATION), "own file changed");
        checkSample(kettleModel, first);
    }

    void chosenFolder() throws CoreException {
        open(carModel, 0);
        for (String wrong : List.of("", "../Kettle", "/tmp", "model.uvl/inside")) {
            type("Folder", wrong);
            check(!User.canPress(DIALOG, "Sample"), "the folder \"" + wrong + "\" is accepted");
        }
        type("Folder", "samples/first try");
        edit(DIALOG, "Features", Combo.class, coverage -> coverage.select(1));
        pressToClose(DIALOG, "Sample");
        // 180 leaves: four combinations for each two, less one where both are of the same part.
        check(finish("Car/samples/first try").contains("all 63,990 feasible pairs"),
                "not just the leaves were covered");
        checkSample(carModel, sampleIn(car.getFolder("samples/first try")));
    }

    void stop() throws CoreException {
        open(car, 120);
        edit(DIALOG, "Features", Combo.class, coverage -> coverage.select(0));
        pressToClose(DIALOG, "Sample");
        read(RUN, ", lower bound");
        pressToClose(RUN, "Run in Background");
        IAction link = (IAction) User.jobs().get(0).getProperty(IProgressConstants.ACTION_PROPERTY);
        User.DISPLAY.syncExec(link::run);
        press(RUN, "Stop and Keep Best");
        check(finish("Car/samples/model-uvl").contains("at least"), "the summary lacks the bound");
        checkSample(carModel, sampleIn(car.getFolder("samples/model-uvl")));
        car.getFolder("samples/model-uvl").delete(true, null);
    }

    void cancel() {
        start(car, 600);
        read(RUN, ", lower bound");
        pressToClose(RUN, "Cancel");
        await("the job to end", () -> User.jobs().isEmpty());
        await("Python to end", () -> ProcessHandle.current().children().findAny().isEmpty());
        check(!car.getFolder("samples/model-uvl").exists(), "a cancelled run wrote files");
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
        read(RUN, ", lower bound");
        ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly);
        read(FAILED, "Python ended in the middle of the run");
        pressToClose(FAILED, "Close");
    }
}
