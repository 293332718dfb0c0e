package sammy.eclipse.driver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static sammy.eclipse.driver.User.check;

import de.ovgu.featureide.fm.core.analysis.cnf.CNF;
import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.FeatureModelFormula;
import de.ovgu.featureide.fm.core.analysis.cnf.generator.configuration.twise.TWiseConfigurationGenerator;
import de.ovgu.featureide.fm.core.analysis.cnf.generator.configuration.twise.TWiseCoverageCriterion;
import de.ovgu.featureide.fm.core.base.FeatureUtils;
import de.ovgu.featureide.fm.core.configuration.Configuration;
import de.ovgu.featureide.fm.core.configuration.ConfigurationAnalyzer;
import de.ovgu.featureide.fm.core.io.manager.ConfigurationManager;
import de.ovgu.featureide.fm.core.io.manager.FeatureModelManager;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.resources.ResourcesPlugin;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.FileLocator;
import org.eclipse.core.runtime.Platform;
import org.eclipse.core.runtime.QualifiedName;
import org.eclipse.core.runtime.jobs.Job;

/** The projects that the scenarios work on, and FeatureIDE's judgement of the files in them. */
final class Workspace {
    static final String KETTLE = """
            <?xml version="1.0" encoding="UTF-8"?>
            <featureModel>
              <struct>
                <and abstract="true" name="Kettle">
                  <alt abstract="true" mandatory="true" name="Body">
                    <feature name="Steel"/><feature name="Glass"/><feature name="Plastic"/>
                  </alt>
                  <and name="Wärme halten"><feature name="Timer &amp; Alarm"/></and>
                  <feature name="Light"/>
                </and>
              </struct>
              <constraints><rule><imp><var>Light</var><var>Glass</var></imp></rule>%s</constraints>
            </featureModel>
            """;

    private Workspace() {}

    /** A UVL model. For thirty choices of six nobody knows the smallest sample, so the search never ends by proof. */
    static String choices(int parts, int variants) {
        StringBuilder uvl = new StringBuilder("features\n\tCar\n\t\tmandatory\n");
        for (int part = 0; part < parts; part++) {
            uvl.append("\t\t\tPart" + part + "\n\t\t\t\talternative\n");
            for (int variant = 0; variant < variants; variant++) {
                uvl.append("\t\t\t\t\tPart" + part + "_" + variant + "\n");
            }
        }
        return uvl.toString();
    }

    /** As FeatureIDE saves one in which these are ticked: the others have no state. */
    static String configuration(String... selected) {
        return Stream.of(selected).map(name -> "<feature manual=\"selected\" name=\"" + name + "\"/>")
                .collect(Collectors.joining("", "<configuration>", "</configuration>"));
    }

    /** Imports a FeatureIDE project with these files, which is one of Java if some are, and waits for FeatureIDE. */
    static IProject featureProject(String name, String composer, Map<String, String> files) throws Exception {
        Method lookUp = Platform.getBundle("de.ovgu.featureide.core").loadClass("de.ovgu.featureide.core.CorePlugin")
                .getMethod("getFeatureProject", IResource.class);
        boolean java = files.keySet().stream().anyMatch(file -> file.endsWith(".java"));
        String arguments = Map.of("composer", composer, "equations", "variants", "source", "features", "build", "src")
                .entrySet().stream().map(entry -> "<dictionary><key>%s</key><value>%s</value></dictionary>"
                        .formatted(entry.getKey(), entry.getValue())).collect(Collectors.joining());
        Map<String, String> all = new HashMap<>(files);
        all.put(".project", """
                <projectDescription><name>%s</name><buildSpec><buildCommand>
                <name>de.ovgu.featureide.core.extensibleFeatureProjectBuilder</name><arguments>%s</arguments>
                </buildCommand></buildSpec><natures>%s<nature>de.ovgu.featureide.core.featureProjectNature</nature>
                </natures></projectDescription>
                """.formatted(name, arguments, java ? "<nature>org.eclipse.jdt.core.javanature</nature>" : ""));
        Path home = Platform.getLocation().toPath().resolve(name);
        Files.createDirectories(home.resolve("variants"));
        if (java) {
            Files.createDirectories(home.resolve("src"));
            all.put(".classpath", """
                    <classpath><classpathentry kind="src" path="src"/><classpathentry kind="output" path="bin"/>
                    <classpathentry kind="con" path="org.eclipse.jdt.launching.JRE_CONTAINER"/>
                    <classpathentry kind="lib" path="%s"/></classpath>
                    """.formatted(FileLocator.getBundleFileLocation(Platform.getBundle("org.junit")).orElseThrow()));
        }
        for (Map.Entry<String, String> file : all.entrySet()) {
            Files.createDirectories(home.resolve(file.getKey()).getParent());
            Files.writeString(home.resolve(file.getKey()), file.getValue());
        }
        IProject project = project(name);
        User.await("FeatureIDE to take up " + name, () -> {
            try {
                return lookUp.invoke(null, project) != null && Job.getJobManager().isIdle();
            } catch (ReflectiveOperationException e) {
                throw new AssertionError(e);
            }
        });
        return project;
    }

    static IProject project(String name) throws CoreException {
        IProject project = ResourcesPlugin.getWorkspace().getRoot().getProject(name);
        project.create(null);
        project.open(null);
        return project;
    }

    /** Names the folder of configurations as FeatureIDE does in a project's properties. */
    static void setConfigurationFolder(IProject project, String folder) throws CoreException {
        project.setPersistentProperty(new QualifiedName("featureproject.configs", "equations"), folder);
    }

    static IFile file(IProject project, String path, String content) throws CoreException {
        IFile file = project.getFile(path);
        if (file.getParent() instanceof IFolder folder && !folder.exists()) {
            folder.create(true, true, null);
        }
        file.create(new ByteArrayInputStream(content.getBytes(UTF_8)), true, null);
        return file;
    }

    static List<IResource> sampleIn(IFolder folder) throws CoreException {
        return Stream.of(folder.members()).filter(file -> file.getName().matches("sammy-.*xml")).toList();
    }

    /** The text of each file that the folder has on disk. */
    static Map<String, String> contents(IFolder folder) throws IOException {
        Map<String, String> texts = new HashMap<>();
        for (File file : folder.getLocation().toFile().listFiles(File::isFile)) {
            texts.put(file.getName(), Files.readString(file.toPath()));
        }
        return texts;
    }

    static Set<String> selected(IResource configuration) {
        return ConfigurationManager.load(configuration.getLocation().toPath()).getSelectedFeatureNames();
    }

    static void checkSample(IFile model, List<IResource> files) {
        checkSample(model, files, 2);
    }

    /** Loads the files as the Product Generator does: each must be valid, and together they must be t-wise. */
    static void checkSample(IFile model, List<IResource> files, int t) {
        FeatureModelFormula formula = new FeatureModelFormula(FeatureModelManager.load(model.getLocation().toPath()));
        CNF cnf = formula.getCNF();
        List<LiteralSet> rows = new ArrayList<>();
        for (IResource file : files) {
            Configuration configuration = ConfigurationManager.load(file.getLocation().toPath());
            configuration.updateFeatures(formula);
            check(new ConfigurationAnalyzer(formula, configuration).isValid(), file + " is invalid");
            Set<String> selected = configuration.getSelectedFeatureNames();
            rows.add(new LiteralSet(IntStream.rangeClosed(1, cnf.getVariables().size())
                    .map(variable -> selected.contains(cnf.getVariables().getName(variable)) ? variable : -variable)
                    .toArray(), LiteralSet.Order.INDEX, false));
        }
        TWiseCoverageCriterion criterion = new TWiseCoverageCriterion(cnf, t);
        List<String> names = FeatureUtils.extractConcreteFeaturesAsStringList(formula.getFeatureModel());
        LiteralSet concrete = cnf.getVariables().convertToLiterals(names, true, true);
        criterion.setNodes(TWiseConfigurationGenerator.convertLiterals(concrete));
        check(criterion.getCoverage(rows) == 1.0, "some interaction is not covered");
    }
}
