package sammy.eclipse.driver;

import static sammy.eclipse.driver.Command.DIALOG;
import static sammy.eclipse.driver.Command.EARLIER;
import static sammy.eclipse.driver.Command.WRITTEN;
import static sammy.eclipse.driver.Command.finish;
import static sammy.eclipse.driver.Command.open;
import static sammy.eclipse.driver.Command.type;
import static sammy.eclipse.driver.User.check;
import static sammy.eclipse.driver.User.edit;
import static sammy.eclipse.driver.User.inUi;
import static sammy.eclipse.driver.User.pressToClose;
import static sammy.eclipse.driver.User.read;
import static sammy.eclipse.driver.Workspace.file;
import static sammy.eclipse.driver.Workspace.sampleIn;

import java.nio.file.Files;
import java.util.List;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.swt.widgets.Combo;

/** The reports beside a sample, and the check of their proof. They are played in this order. */
final class ReportScenarios {
    private static final String ITEM = "Check Proof with Sammy";
    private static final String CHECKED = "Proof Checked";
    private static final String NOT_CHECKED = "Proof Not Checked";
    private static final String KEEPING = "proven minimum for a sample that keeps the 3 given configurations";

    private IProject project;
    private IFolder folder;

    /** Three configurations of the same product waste two rows. An earlier sample makes the numbers start late. */
    void boundForTheTask() throws Exception {
        project = Workspace.project("Pantry");
        file(project, "model.xml", Workspace.KETTLE.formatted(""));
        for (String name : List.of("a", "b", "c")) {
            file(project, "configs/" + name + ".xml", Workspace.configuration("Kettle", "Body", "Steel"));
        }
        folder = project.getFolder("samples");
        file(project, "samples/sammy-00040.xml", Workspace.configuration("Kettle", "Body", "Glass"));
        open(project, 20);
        type("Folder", "samples");
        User.tick(DIALOG, "Keep the project's", true);
        User.tick(DIALOG, "Open a report", true);
        pressToClose(DIALOG, "Sample");
        pressToClose(EARLIER, "Keep Both");
        read(WRITTEN, "9 configurations cover all 53 feasible pairs; this is the " + KEEPING);
        User.screenshot("kept");
        pressToClose(WRITTEN, "Check Proof");
        check(read(CHECKED, "Verified: 9 configurations").contains("That of 9, for one that keeps"), "all is certain");
        User.screenshot("proof-checked");
        pressToClose(CHECKED, "OK");
    }

    void page() throws Exception {
        List<String> files = sampleIn(folder).stream().skip(1).map(IResource::getName).toList();
        check(Report.headings().equals(files) && files.get(0).equals("sammy-00041.xml"), Report.headings());
        check(Report.text("#verdict").contains(KEEPING), Report.text("#verdict"));
        check(Report.text("#proof").contains(ITEM), Report.text("#proof"));
        var page = User.workbenchWindow().getActivePage();
        User.DISPLAY.syncExec(() -> page.toggleZoom(page.getReference(page.getActiveEditor())));
        try {
            Report.screenshot("report", "header");
            Report.screenshot("report-matrix", "#proof");
        } finally {
            User.DISPLAY.syncExec(page::zoomOut);
        }
    }

    void faults() throws Exception {
        inUi(() -> User.workbenchWindow().getActivePage().closeAllEditors(false));
        IFile proof = folder.getFile("sammy-report.json");
        IFile first = folder.getFile("sammy-00041.xml");
        check(Menus.items(first, ITEM).isEmpty(), "a configuration offers the check");
        check(checkProof(folder.getFile("sammy-report.html")).contains("Verified: "), "the page's proof is refuted");

        String report = Files.readString(proof.getLocation().toPath());
        Files.writeString(proof.getLocation().toPath(), report.replace("\n \"lower_bound\": 7", "\"lower_bound\": 8"));
        check(checkProof(proof).contains("proves only 7"), "a forged bound passes");
        Files.writeString(proof.getLocation().toPath(), "[]");
        refused(proof, "Pantry/samples/sammy-report.json does not say which files");
        Files.writeString(proof.getLocation().toPath(), report);

        Files.writeString(first.getLocation().toPath(), Workspace.configuration("Kettle", "Body", "Steel", "Light"));
        check(checkProof(proof).contains("sammy-00041.xml is invalid"), "an invalid file passes");
        first.delete(true, null);
        refused(proof, "Pantry/samples/sammy-00041.xml is missing");
    }

    /** FeatureIDE adds an abstract feature for each of these groups, which Sammy's own reading of the file lacks. */
    void otherFeatures() throws Exception {
        IFile model = file(project, "cup.uvl", "features\n Cup\n  alternative\n   Small\n   Large\n"
                + "  or\n   Lid\n   Straw\n  optional\n   Gift {abstract}\n");
        for (int coverage : new int[] {2, 1, 0}) {
            open(model, 20);
            edit(DIALOG, "Features", Combo.class, features -> features.select(coverage));
            User.tick(DIALOG, "Keep the project's", false);
            User.tick(DIALOG, "Open a report", false);
            type("Folder", "cup" + coverage);
            pressToClose(DIALOG, "Sample");
            String verdict = finish("Pantry/cup" + coverage).lines().filter(line -> line.contains(" cover all "))
                    .findFirst().orElseThrow();
            String checked = checkProof(project.getFile("cup" + coverage + "/sammy-report.json"));
            check(checked.contains("Verified: " + verdict), checked);
        }
    }

    /** Returns all that the verdict says. */
    static String checkProof(IFile report) {
        Menus.choose(report, ITEM);
        String verdict = read(CHECKED, "Model: ");
        pressToClose(CHECKED, "OK");
        return verdict;
    }

    private static void refused(IFile report, String cause) {
        Menus.choose(report, ITEM);
        read(NOT_CHECKED, cause);
        pressToClose(NOT_CHECKED, "Close");
    }
}
