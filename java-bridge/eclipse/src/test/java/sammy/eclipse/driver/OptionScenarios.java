package sammy.eclipse.driver;

import static sammy.eclipse.driver.Command.DIALOG;
import static sammy.eclipse.driver.Command.EARLIER;
import static sammy.eclipse.driver.Command.ITEM;
import static sammy.eclipse.driver.Command.WRITTEN;
import static sammy.eclipse.driver.Command.finish;
import static sammy.eclipse.driver.Command.open;
import static sammy.eclipse.driver.Command.start;
import static sammy.eclipse.driver.Command.type;
import static sammy.eclipse.driver.User.await;
import static sammy.eclipse.driver.User.check;
import static sammy.eclipse.driver.User.edit;
import static sammy.eclipse.driver.User.inUi;
import static sammy.eclipse.driver.User.press;
import static sammy.eclipse.driver.User.pressToClose;
import static sammy.eclipse.driver.User.read;
import static sammy.eclipse.driver.Workspace.checkSample;
import static sammy.eclipse.driver.Workspace.contents;
import static sammy.eclipse.driver.Workspace.file;
import static sammy.eclipse.driver.Workspace.sampleIn;
import static sammy.eclipse.driver.Workspace.selected;

import de.ovgu.featureide.fm.core.io.manager.ConfigurationManager;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.Platform;
import org.eclipse.swt.SWT;
import org.eclipse.swt.widgets.Combo;
import org.eclipse.swt.widgets.Event;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.swt.widgets.ToolItem;
import org.eclipse.swt.widgets.Tree;
import org.eclipse.swt.widgets.TreeItem;
import org.eclipse.ui.IWorkbenchPage;
import org.eclipse.ui.PartInitException;
import org.eclipse.ui.ide.IDE;

/** The choices of "Sample with Sammy...", and how it treats the workspace. Each scenario has a project of its own. */
final class OptionScenarios {
    private static final String MANY = "Many Configurations";
    private static final String BROWSE = "Folder for the Sample";

    void droppedRule() throws CoreException {
        IProject tea = Workspace.project("Tea");
        start(file(tea, "tea.uvl", "features\n Tea\n  [2]\n   Milk\n   Honey\n   Lemon\n"), 20);
        read(WRITTEN, "line 3: Tea needs exactly 2 of Milk, Honey, Lemon");
        User.screenshot("warning");
        check(finish("Tea/samples/tea-uvl").contains("warning: Tea/tea.uvl: "), "the file is not named");
        List<IResource> files = sampleIn(tea.getFolder("samples/tea-uvl"));
        check(files.size() == 3 && files.stream().allMatch(file -> selected(file).size() == 3), files);
    }

    void severalModels() throws CoreException {
        IProject shop = Workspace.project("Shop");
        IFile kettle = file(shop, "kettle.xml", Workspace.KETTLE.formatted(""));
        file(shop, "kettle.uvl", Workspace.choices(2, 2));
        file(shop, "more/car.uvl", Workspace.choices(3, 4));
        open(shop, 20);
        edit(DIALOG, "Model", Combo.class, model -> model.setText("kettle.xml"));
        pressToClose(DIALOG, "Sample");
        finish("Shop/samples/kettle-xml");
        checkSample(kettle, sampleIn(shop.getFolder("samples/kettle-xml")));

        open(shop, 0);
        edit(DIALOG, "Model", Combo.class, model -> model.setText("more/car.uvl"));
        for (String wrong : List.of("0", "-3", "many")) {
            type("Max", wrong);
            check(!User.canPress(DIALOG, "Sample"), "the limit " + wrong + " is accepted");
        }
        type("Max", "5");
        pressToClose(DIALOG, "Sample");
        check(finish("Shop/samples/more/car-uvl").contains("Coverage is partial: 5 configurations"), "no limit");
        check(sampleIn(shop.getFolder("samples/more/car-uvl")).size() == 5, "not five files");
    }

    void strength() throws CoreException {
        IProject project = Workspace.project("Strong");
        IFile model = file(project, "model.xml", Workspace.KETTLE.formatted(""));
        open(project, 2);
        edit(DIALOG, "Interactions", Combo.class, t -> t.setText("T=3: triples"));
        read(DIALOG, "cover all triples");
        pressToClose(DIALOG, "Sample");
        check(finish("Strong/samples/model-xml").contains("feasible triples"), "no triples were covered");
        checkSample(model, sampleIn(project.getFolder("samples/model-xml")), 3);

        open(project, 2);
        read(DIALOG, "cover all triples");
        edit(DIALOG, "Interactions", Combo.class, t -> t.setText("T=2: pairs"));
        type("Folder", "pairs");
        pressToClose(DIALOG, "Sample");
        check(finish("Strong/pairs").contains("feasible pairs"), "no pairs were covered");
    }

    void keepExisting() throws Exception {
        IProject project = Workspace.project("Kitchen");
        IFile model = file(project, "model.xml", Workspace.KETTLE.formatted(""));
        file(project, "configs/plain.xml", Workspace.configuration("Steel")); // the rest follows
        file(project, "configs/stale.xml", Workspace.configuration("Kettle", "Body", "Plastic", "Light"));
        file(project, "configs/readme.txt", "no configuration");
        IFolder configs = project.getFolder("configs");
        Map<String, String> before = contents(configs);
        open(project, 20);
        User.tick(DIALOG, "Keep the project's", true);
        pressToClose(DIALOG, "Sample");
        String message = finish("Kitchen/samples/model-xml");
        check(message.contains("Changed stale.xml:") && message.contains("Light o"), "no change is named: " + message);
        check(message.contains(", by line ") && message.contains("1 changed and"), "no rule is named: " + message);
        List<IResource> sample = sampleIn(project.getFolder("samples/model-xml"));
        checkSample(model, sample);
        check(selected(sample.get(0)).equals(Set.of("Kettle", "Body", "Steel")), selected(sample.get(0)));
        check(contents(configs).equals(before), "the existing files were changed");

        open(project, 20);
        check(User.isTicked(DIALOG, "Keep the project's"), "the switch was forgotten");
        press(DIALOG, "Browse");
        Shell browser = User.window(BROWSE);
        Tree folders = (Tree) inUi(() -> User.controls(browser).filter(Tree.class::isInstance).findFirst().get());
        check(inUi(() -> Stream.of(folders.getItems()).map(TreeItem::getText).toList())
                .equals(List.of("configs", "samples")), "the project's folders are not what is offered");
        User.DISPLAY.syncExec(() -> {
            folders.setSelection(folders.getItem(0));
            folders.notifyListeners(SWT.Selection, new Event());
        });
        User.screenshot("browse");
        pressToClose(BROWSE, "OK");
        pressToClose(DIALOG, "Sample");
        finish("Kitchen/configs");
        check(sampleIn(configs).size() == sample.size() - 1, "the kept file was copied beside itself");
        checkSample(model, Stream.concat(Stream.of(sample.get(0)), sampleIn(configs).stream()).toList());
        check(ReportScenarios.checkProof(configs.getFile("sammy-report.json")).contains("Verified: "), "it is refuted");
    }

    void editorAndReport() throws Exception {
        IProject project = Workspace.project("Edited");
        file(project, "model.uvl", Workspace.choices(2, 2));
        IFile model = file(project, "kettle.xml", Workspace.KETTLE.formatted(""));
        IWorkbenchPage page = User.workbenchWindow().getActivePage();
        check(Menus.toolItem(ITEM) == null, "the toolbar offers Sammy without a model");
        boolean diagram = Platform.getBundle("de.ovgu.featureide.fm.ui") != null;
        User.DISPLAY.asyncExec(() -> {
            try {
                IDE.openEditor(page, model, diagram ? "de.ovgu.featureide.fm.ui.editors.FeatureModelEditor"
                        : "org.eclipse.ui.DefaultTextEditor");
            } catch (PartInitException e) {
                throw new AssertionError(e);
            }
        });
        if (diagram) {
            pressToClose("Open the Constraint View?", "No");
        }
        await("the toolbar button", () -> Menus.toolItem(ITEM) != null);
        check(Menus.isInProjectMenu(ITEM), "the Project menu lacks Sammy");
        inUi(() -> page.saveAllEditors(false)); // The diagram editor lays the model out, which counts as a change.
        ToolItem button = Menus.toolItem(ITEM);
        User.DISPLAY.asyncExec(() -> button.notifyListeners(SWT.Selection, new Event()));
        User.tick(DIALOG, "Open a report", true);
        User.screenshot("dialog");
        pressToClose(DIALOG, "Sample");
        finish("Edited/samples/kettle-xml");
        IFile report = project.getFile("samples/kettle-xml/sammy-report.html");
        check(report.exists() && Files.readString(report.getLocation().toPath()).contains("Edited/kettle.xml"), report);
        inUi(() -> page.closeAllEditors(false));
    }

    void manyFiles() throws CoreException {
        IProject project = Workspace.project("Crowd");
        file(project, "model.uvl", Workspace.choices(2, 11));
        Workspace.setConfigurationFolder(project, "variants");
        for (String answer : List.of("Discard", "Use the Sample Folder", "Write Anyway")) {
            check(!project.getFolder("variants").exists(), "files were written without consent");
            open(project, 20);
            User.tick(DIALOG, "Open a report", false);
            type("Folder", "variants");
            read(DIALOG, "keeps every file in this folder parsed");
            pressToClose(DIALOG, "Sample");
            read(MANY, "The sample has 121 files");
            if (answer.equals("Discard")) {
                User.screenshot("many-files");
                pressToClose(MANY, answer);
                await("the job to end", () -> User.jobs().isEmpty());
            } else {
                pressToClose(MANY, answer);
                String folder = answer.equals("Write Anyway") ? "variants" : "samples/model-uvl";
                finish("Crowd/" + folder);
                check(sampleIn(project.getFolder(folder)).size() == 121, folder);
            }
        }
    }

    /** The cancel falls when the second of 900 earlier files has just been removed. */
    void cancelWriting() throws Exception {
        IProject project = Workspace.project("Fleet");
        file(project, "model.uvl", Workspace.choices(2, 30));
        IFolder folder = project.getFolder("samples/model-uvl");
        start(project, 20);
        finish("Fleet/samples/model-uvl");
        Map<String, String> before = contents(folder);
        AtomicBoolean cancelled = new AtomicBoolean();
        start(project, 20);
        pressToClose(EARLIER, "Replace");
        await("the job", () -> !User.jobs().isEmpty());
        while (!User.jobs().isEmpty()) {
            if (!folder.getFile("sammy-00002.xml").getLocation().toFile().exists() && !cancelled.getAndSet(true)) {
                User.jobs().forEach(job -> job.cancel());
            }
        }
        check(cancelled.get(), "the earlier sample was never touched");
        check(contents(folder).equals(before), "the earlier sample has changed");
        check(sampleIn(folder).size() == 900 && folder.isSynchronized(IResource.DEPTH_ONE), "Eclipse is out of date");
    }

    void attributes() throws CoreException {
        IProject project = Workspace.project("Priced");
        IFile model = file(project, "model.xml", Workspace.KETTLE.formatted("")
                .replace("featureModel>", "extendedFeatureModel>").replace("<feature name=\"Light\"/>",
                        "<feature name=\"Light\"><attribute name=\"price\" type=\"long\" value=\"3\"/></feature>"));
        start(project, 20);
        finish("Priced/samples/model-xml");
        List<IResource> files = sampleIn(project.getFolder("samples/model-xml"));
        checkSample(model, files);
        var handler = ConfigurationManager.getFileHandler(files.get(0).getLocation().toPath());
        check(handler.getFormat().getId().endsWith("XmlExtendedConfFormat"), handler.getFormat().getId());
        check(handler.getLastProblems().isEmpty(), handler.getLastProblems());
    }
}
