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
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.core.resources.ICommand;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IProjectDescription;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.resources.ResourcesPlugin;
import org.eclipse.core.runtime.CoreException;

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

    /** Thirty choices of six: nobody knows the smallest sample, so the search never ends by proof. */
    static String endlessModel() {
        StringBuilder uvl = new StringBuilder("features\n\tCar\n\t\tmandatory\n");
        for (int part = 0; part < 30; part++) {
            uvl.append("\t\t\tPart" + part + "\n\t\t\t\talternative\n");
            for (int variant = 0; variant < 6; variant++) {
                uvl.append("\t\t\t\t\tPart" + part + "_" + variant + "\n");
            }
        }
        return uvl.toString();
    }

    static IProject project(String name) throws CoreException {
        IProject project = ResourcesPlugin.getWorkspace().getRoot().getProject(name);
        project.create(null);
        project.open(null);
        return project;
    }

    /** Names the folder of configurations as FeatureIDE does in a project's .project file. */
    static void setConfigurationFolder(IProject project, String folder) throws CoreException {
        IProjectDescription description = project.getDescription();
        ICommand builder = description.newCommand();
        builder.setBuilderName("de.ovgu.featureide.core.extensibleFeatureProjectBuilder");
        builder.setArguments(Map.of("equations", folder));
        description.setBuildSpec(new ICommand[] {builder});
        project.setDescription(description, null);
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
        return Stream.of(folder.members()).filter(file -> file.getName().startsWith("sammy-")).toList();
    }

    /** Loads the files as the Product Generator does: each must be valid, and together they must cover all pairs. */
    static void checkSample(IFile model, List<IResource> files) {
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
        TWiseCoverageCriterion pairs = new TWiseCoverageCriterion(cnf, 2);
        List<String> names = FeatureUtils.extractConcreteFeaturesAsStringList(formula.getFeatureModel());
        LiteralSet concrete = cnf.getVariables().convertToLiterals(names, true, true);
        pairs.setNodes(TWiseConfigurationGenerator.convertLiterals(concrete));
        check(pairs.getCoverage(rows) == 1.0, "some pair is not covered");
    }
}
