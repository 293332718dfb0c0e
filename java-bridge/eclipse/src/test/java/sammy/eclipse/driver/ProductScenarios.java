package sammy.eclipse.driver;

import static sammy.eclipse.driver.Command.ITEM;
import static sammy.eclipse.driver.Command.RUN;
import static sammy.eclipse.driver.Command.WRITTEN;
import static sammy.eclipse.driver.Command.finish;
import static sammy.eclipse.driver.User.await;
import static sammy.eclipse.driver.User.check;
import static sammy.eclipse.driver.User.edit;
import static sammy.eclipse.driver.User.field;
import static sammy.eclipse.driver.User.inUi;
import static sammy.eclipse.driver.User.pressToClose;
import static sammy.eclipse.driver.User.read;
import static sammy.eclipse.driver.Workspace.checkSample;
import static sammy.eclipse.driver.Workspace.contents;
import static sammy.eclipse.driver.Workspace.sampleIn;
import static sammy.eclipse.driver.Workspace.selected;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.core.resources.IContainer;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.resources.ResourcesPlugin;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.jobs.IJobChangeEvent;
import org.eclipse.core.runtime.jobs.Job;
import org.eclipse.core.runtime.jobs.JobChangeAdapter;
import org.eclipse.swt.SWT;
import org.eclipse.swt.widgets.Button;
import org.eclipse.swt.widgets.Combo;
import org.eclipse.swt.widgets.Event;
import org.eclipse.swt.widgets.Listener;
import org.eclipse.swt.widgets.MenuItem;
import org.eclipse.swt.widgets.Scale;
import org.eclipse.swt.widgets.Spinner;
import org.eclipse.swt.widgets.Text;

/** Sammy in FeatureIDE's own Product Generator. They are played in this order. */
final class ProductScenarios {
    static final String WIZARD = "Build Products";
    private static final String GENERATOR = "Product Generator";
    private static final String TESTED = "Products of Boiler";
    private static final String T_WISE = "T-wise configurations";
    private static final String SAMPLE = "samples/model-xml/product-generator";
    private static final List<String> FEATURES = List.of("Steel", "Glass", "Plastic", "Warm", "Timer", "Light");
    static final String MODEL =
            Workspace.KETTLE.formatted("").replace("Wärme halten", "Warm").replace("Timer &amp; Alarm", "Timer");

    private IProject boiler;
    private volatile String lastBuild;
    private volatile int buildsEnded;
    private int buildsAwaited;

    ProductScenarios() {
        Job.getJobManager().addJobChangeListener(new JobChangeAdapter() {
            @Override
            public void done(IJobChangeEvent event) {
                if (event.getJob().getClass().getName().contains(".ConfigurationBuilder$")) {
                    lastBuild = event.getJob().getName();
                    buildsEnded++;
                }
            }
        });
    }

    /** Each feature is a class with one test, so a product's files and tests show its features. */
    void setUp() throws Exception {
        ResourcesPlugin.getWorkspace().getRoot().delete(true, true, null);
        Map<String, String> files = new HashMap<>(Map.of("model.xml", MODEL,
                "variants/default.xml", Workspace.configuration("Kettle", "Body", "Steel")));
        FEATURES.forEach(name -> files.put("features/" + name + "/" + name + ".java",
                "import org.junit.Test;\npublic class " + name + " {\n@Test public void works() {}\n}\n"));
        boiler = Workspace.featureProject("Boiler", "de.ovgu.featureide.composer.featurehouse", files);
    }

    void compose() throws Exception {
        open(boiler, "Products");
        List<String> algorithms = List.of(inUi(field(WIZARD, "Algorithm", Combo.class)::getItems));
        check(algorithms.equals(List.of("ICPL", "Chvatal", "IncLing", "Yasa", "Sammy")), algorithms);
        check(!inUi(field(WIZARD, "Time limit", Spinner.class)::isEnabled), "YASA has a time limit");
        check(!User.canPress(WIZARD, "Keep the") && !User.canPress(WIZARD, "Open a report"), "YASA has switches");
        edit(WIZARD, "Interactions", Scale.class, t -> t.setSelection(9));
        choose("Algorithm", "Sammy");
        Scale t = field(WIZARD, "Interactions", Scale.class);
        check(inUi(() -> t.isEnabled() && t.getMinimum() == 1 && t.getMaximum() == 6), "the slider is not Sammy's");
        check(!read(WIZARD, "T=6").contains("T=9"), "the slider's label is out of date");
        slideTo(2);
        check(inUi(field(WIZARD, "Time limit", Spinner.class)::isEnabled), "Sammy has no time limit");
        edit(WIZARD, "Time limit", Spinner.class, seconds -> seconds.setSelection(45));
        User.screenshot("product-generator");
        pressToClose(WIZARD, "Finish");
        read(WRITTEN, "FeatureIDE is building their products in Boiler/products");
        User.screenshot("product-generator-done");
        List<IResource> sample = built(boiler, "proven minimum");
        checkSample(boiler.getFile("model.xml"), sample);
        checkProducts(sample, boiler.getFolder("products"), "");
        check(boiler.getFolder("variants").members().length == 1, "the configuration folder was used");

        long tests = sample.stream().flatMap(file -> selected(file).stream()).filter(FEATURES::contains).count();
        read(TESTED, tests + " tests ran in " + sample.size() + " products, and none failed.");
        User.screenshot("junit");
        pressToClose(TESTED, "OK");
        String results = Files.readString(boiler.getFile("test.xml").getLocation().toPath());
        check(tests > 0 && results.split("<testcase ").length - 1 == tests, results);
        check(!results.contains("Boiler_sammy"), "the JUnit view names a project that does not exist");
    }

    void thenYasa() throws Exception {
        Map<String, String> sample = contents(boiler.getFolder(SAMPLE));
        Menus.choose(boiler, GENERATOR);
        check(shown("Strategy").equals(T_WISE) && shown("Algorithm").equals("Sammy")
                && shown("Output Type").equals("Products")
                && inUi(field(WIZARD, "Time limit", Spinner.class)::getSelection) == 45, "a choice was forgotten");
        choose("Algorithm", "Yasa");
        Scale t = field(WIZARD, "Interactions", Scale.class);
        check(inUi(() -> t.isEnabled() && t.getMinimum() == 1 && t.getMaximum() == 10), "YASA's slider is changed");
        choose("Output Type", "Configuration files");
        pressToClose(WIZARD, "Finish");
        awaitBuild();
        List<IResource> theirs = List.of(boiler.getFolder("products").members());
        check(theirs.get(0).getName().equals("00001.xml"), theirs);
        checkSample(boiler.getFile("model.xml"), theirs);
        check(contents(boiler.getFolder(SAMPLE)).equals(sample), "Sammy ran too");
        Menus.choose(boiler, GENERATOR);
        check(shown("Algorithm").equals("Yasa"), "YASA was forgotten");
        pressToClose(WIZARD, "Cancel");
    }

    void menu() {
        check(Menus.items(boiler.getFile("model.xml"), ITEM).size() == 1, "the model does not offer Sammy once");
        List<MenuItem> items = Menus.items(boiler, ITEM);
        check(items.size() == 1, "the project does not offer Sammy once");
        MenuItem item = items.get(0);
        String above = inUi(() -> item.getParent().getItem(item.getParent().indexOf(item) - 1).getText());
        check(above.equals(GENERATOR), "above Sammy is " + above);
        check(inUi(item::getImage) != null, "Sammy has no icon");
    }

    void limitAndOrders() throws Exception {
        for (String order : List.of("Dissimilarity", "Interactions")) {
            openWithSammy(boiler, "Configuration files", 0);
            choose("Order", order);
            edit(WIZARD, "Max", Text.class, max -> max.setText("3"));
            pressToClose(WIZARD, "Finish");
            List<IResource> sample = built(boiler, "Coverage is partial: 3 configurations");
            check(sample.size() == 3, sample);
            check(Stream.of(boiler.getFolder("products").members()).map(Workspace::selected).toList()
                    .equals(sample.stream().map(Workspace::selected).toList()), "other configurations were put out");
        }
    }

    /** Each run starts from the strength of the one before, and the last leaves pairs for the other scenarios. */
    void strengths() throws Exception {
        int before = 2;
        for (int t : new int[] {3, 1, 2}) {
            Menus.choose(boiler, GENERATOR);
            check(inUi(field(WIZARD, "Interactions", Scale.class)::getSelection) == before, "T was forgotten");
            edit(WIZARD, "Max", Text.class, max -> max.setText(""));
            choose("Order", "Default");
            choose("Algorithm", "IncLing"); // It locks the slider at 2.
            choose("Algorithm", "Sammy");
            slideTo(t);
            pressToClose(WIZARD, "Finish");
            built(boiler, "feasible " + List.of("single choices", "pairs", "triples").get(t - 1));
            checkSample(boiler.getFile("model.xml"), List.of(boiler.getFolder("products").members()), t);
            before = t;
        }
    }

    void projects() throws Exception {
        IProject earlier = Workspace.project("Boiler_c.default");
        openWithSammy(boiler, "New projects", 20);
        pressToClose(WIZARD, "Finish");
        checkProducts(built(boiler, "proven minimum"), boiler.getWorkspace().getRoot(), "Boiler_sammy_c.");
        check(earlier.exists(), "the project of a current configuration was deleted");
        check(lastBuild.equals("Building the sample of Boiler"), "the status bar said: " + lastBuild);
    }

    void keepAndReport() throws Exception {
        for (boolean remembered : List.of(false, true)) {
            openWithSammy(boiler, "Configuration files", 20);
            for (String option : List.of("Keep the project's", "Open a report")) {
                check(User.isTicked(WIZARD, option) == remembered, option + " is not as it was left");
                User.tick(WIZARD, option, !remembered);
            }
            pressToClose(WIZARD, "Finish");
            List<IResource> sample = built(boiler, remembered ? "proven minimum" : "; 1 unchanged.");
            check(boiler.getFile(SAMPLE + "/sammy-report.html").exists() != remembered, "the report's switch is idle");
            check(remembered || selected(sample.get(0)).equals(Set.of("Kettle", "Body", "Steel")), "nothing was kept");
            inUi(() -> User.workbenchWindow().getActivePage().closeAllEditors(false));
        }
    }

    void otherStrategy() throws Exception {
        openWithSammy(boiler, "Configuration files", 20);
        choose("Strategy", "All current configurations");
        check(!inUi(field(WIZARD, "Time limit", Spinner.class)::isEnabled), "the time limit is offered");
        pressToClose(WIZARD, "Finish");
        awaitBuild();
        check(contents(boiler.getFolder("products")).keySet().equals(Set.of("default.xml")), "Sammy ran");
    }

    /** While FeatureIDE fills its page, the driver slips in a slider, as a later release might. */
    void unexpectedPage() throws Exception {
        Listener intruder = event -> {
            if (event.widget instanceof Combo combo && combo.indexOf("Dissimilarity") >= 0) {
                new Scale(combo.getParent(), SWT.NONE);
            }
        };
        User.DISPLAY.syncExec(() -> User.DISPLAY.addFilter(SWT.Modify, intruder));
        try {
            Menus.choose(boiler, GENERATOR);
            User.window(WIZARD);
        } finally {
            User.DISPLAY.syncExec(() -> User.DISPLAY.removeFilter(SWT.Modify, intruder));
        }
        check(shown("Algorithm").equals("Yasa") && !read(WIZARD, "Algorithm").contains("limit"), "Sammy is offered");
        choose("Strategy", T_WISE);
        pressToClose(WIZARD, "Finish");
        awaitBuild();
        checkSample(boiler.getFile("model.xml"), List.of(boiler.getFolder("products").members()));
        Command.start(boiler, 20);
        finish("Boiler/samples/model-xml");
    }

    void stopAndCancel() throws Exception {
        IProject truck = Workspace.featureProject("Truck", "de.ovgu.featureide.core.FeatureModeling",
                Map.of("model.uvl", Workspace.choices(30, 6)));
        openWithSammy(truck, "Configuration files", 600);
        pressToClose(WIZARD, "Finish");
        read(RUN, ", lower bound");
        pressToClose(RUN, "Cancel");
        await("the job to end", () -> User.jobs().isEmpty());
        check(!truck.getFolder("samples").exists(), "a cancelled run wrote files");

        openWithSammy(truck, "Configuration files", 130);
        pressToClose(WIZARD, "Finish");
        String window = read(RUN, "1 min 5");
        check(window.contains("smaller than the lower bound") && window.contains("Cancel discards"), window);
        String status = User.jobs().get(0).getName();
        check(status.matches("Sampling, 1 min \\d+ s left"), "the status bar says: " + status);
        User.screenshot("running");
        check(!truck.getFolder("products").exists(), "a cancelled run was built");
        User.press(RUN, "Stop and Keep Best");
        finish("Truck/samples/model-uvl/product-generator");
        awaitBuild();
        checkSample(truck.getFile("model.uvl"), List.of(truck.getFolder("products").members()));
    }

    void antenna() throws Exception {
        String fields = FEATURES.stream().map(name -> "//#if " + name + "\nint has" + name + ";\n//#endif\n")
                .collect(Collectors.joining());
        IProject urn = Workspace.featureProject("Urn", "de.ovgu.featureide.preprocessor.antenna",
                Map.of("model.xml", MODEL, "src/Urn.java", "public class Urn {\n" + fields + "}\n",
                        "variants/default.xml", Workspace.configuration("Kettle", "Body", "Steel")));
        openWithSammy(urn, "Products", 20);
        edit(WIZARD, "Run JUnit", Button.class, test -> test.setSelection(false));
        pressToClose(WIZARD, "Finish");
        for (IResource file : built(urn, "proven minimum")) {
            Path source = urn.getFolder("products").getLocation().toPath().resolve(stem(file)).resolve("Urn.java");
            List<String> lines = Files.readAllLines(source);
            for (String name : FEATURES) {
                check(selected(file).contains(name) == lines.contains("int has" + name + ";"), source + ": " + lines);
            }
        }
        check(!urn.getFile("test.xml").getLocation().toFile().exists(), "JUnit ran although it was switched off");
        Menus.choose(urn, ITEM);
        Command.type("Folder", "variants/sample");
        read(Command.DIALOG, "keeps every file in this folder parsed");
        pressToClose(Command.DIALOG, "Cancel");
    }

    private static void open(IProject project, String output) {
        Menus.choose(project, GENERATOR);
        choose("Strategy", T_WISE);
        choose("Order", "Default");
        choose("Output Type", output);
        edit(WIZARD, "Max", Text.class, max -> max.setText(""));
    }

    static void openWithSammy(IProject project, String output, int limit) {
        open(project, output);
        choose("Algorithm", "Sammy");
        edit(WIZARD, "Time limit", Spinner.class, seconds -> seconds.setSelection(limit));
    }

    static void choose(String label, String item) {
        edit(WIZARD, label, Combo.class, combo -> {
            combo.setText(item);
            combo.notifyListeners(SWT.Selection, new Event());
        });
    }

    private static void slideTo(int t) {
        edit(WIZARD, "Interactions", Scale.class, slider -> {
            check(slider.isEnabled(), "the slider is locked");
            slider.setSelection(t);
            slider.notifyListeners(SWT.Selection, new Event());
        });
    }

    private static String shown(String label) {
        return inUi(field(WIZARD, label, Combo.class)::getText);
    }

    /** The sample's files, once FeatureIDE is done with them. */
    private List<IResource> built(IProject project, String verdict) throws CoreException {
        String summary = finish(project.getName() + "/" + SAMPLE);
        check(summary.contains(verdict), summary);
        awaitBuild();
        return sampleIn(project.getFolder(SAMPLE));
    }

    private void awaitBuild() {
        awaitBuild(60);
    }

    void awaitBuild(int seconds) {
        int awaited = ++buildsAwaited;
        await("FeatureIDE's build", seconds, () -> buildsEnded >= awaited);
    }

    /** The place has one product for each file and no other, with the classes of just its features. */
    private static void checkProducts(List<IResource> sample, IContainer place, String prefix) throws Exception {
        Map<String, Set<String>> products = new HashMap<>();
        for (IResource product : place.members()) {
            if (product.getName().startsWith(prefix) && !product.getName().startsWith(".")) {
                try (Stream<Path> files = Files.walk(product.getLocation().toPath())) {
                    products.put(product.getName(), files.map(file -> file.getFileName().toString())
                            .filter(name -> name.endsWith(".java")).collect(Collectors.toSet()));
                }
            }
        }
        check(products.equals(sample.stream().collect(Collectors.toMap(file -> prefix + stem(file),
                file -> FEATURES.stream().filter(selected(file)::contains).map(name -> name + ".java")
                        .collect(Collectors.toSet())))), products);
    }

    private static String stem(IResource file) {
        return file.getName().replace(".xml", "");
    }
}
