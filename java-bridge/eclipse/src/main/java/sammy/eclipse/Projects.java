package sammy.eclipse;

import de.ovgu.featureide.fm.core.io.manager.FeatureModelManager;
import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.eclipse.core.resources.ICommand;
import org.eclipse.core.resources.IContainer;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.IPath;
import org.eclipse.core.runtime.Path;
import org.eclipse.core.runtime.Platform;
import org.eclipse.core.runtime.QualifiedName;
import sammy.internal.Places;
import sammy.internal.SampleDraft;

/**
 * Where a project keeps its models and its configurations. Reading the project's settings directly spares the plug-in
 * FeatureIDE's project bundle, so it also works where only feature modeling is installed.
 */
final class Projects {
    private static final String NATURE = "de.ovgu.featureide.core.featureProjectNature";
    private static final String MODEL_KEY =
            "de.ovgu.featureide.fm.ui.editors.configuration.ConfigurationEditor#MODEL_PATH";
    private static final String FOLDER_KEY = "equations";
    private static final List<String> EXTENSIONS = Arrays.asList("xml", "uvl", "dimacs", "velvet", "m");
    /** How many levels of a project are searched for models. Each candidate costs a look into the file. */
    private static final int DEPTH = 3;

    private Projects() {}

    /** The cheap tests come first, so that other files never load FeatureIDE. */
    static boolean isModel(IResource resource) {
        return resource instanceof IFile && EXTENSIONS.contains(resource.getFileExtension())
                && !SampleDraft.isSampleFile(resource.getName()) && resource.getLocation() != null
                && FeatureModelManager.isFileSupported(pathOf(resource));
    }

    /** The project's models, found as they are asked for. The one that FeatureIDE builds from comes first. */
    static Stream<IFile> modelsOf(IProject project) {
        Stream<IFile> others = Stream.of(project).flatMap(root -> modelsIn(root, DEPTH));
        return Stream.concat(Stream.of(mainModel(project)).filter(Objects::nonNull), others).distinct();
    }

    /** Whether the context menu of the project's resources has FeatureIDE's submenu. */
    static boolean hasFeatureIdeMenu(IProject project) {
        return hasNature(project, NATURE) && Platform.getBundle("de.ovgu.featureide.fm.ui") != null;
    }

    static boolean isJava(IProject project) {
        return hasNature(project, "org.eclipse.jdt.core.javanature");
    }

    /** The folder that the Product Generator builds, or for another model than the project's, "configs" beside it. */
    static IFolder configurationFolder(IFile model) {
        String parsed = model.equals(mainModel(model.getProject())) ? parsedFolder(model.getProject()) : null;
        return parsed != null ? model.getProject().getFolder(parsed) : model.getParent().getFolder(new Path("configs"));
    }

    static IFolder ownFolder(IFile model) {
        return model.getProject().getFolder(Places.ownFolder(inProject(model), parsedFolder(model.getProject())));
    }

    static IFolder productGeneratorFolder(IFile model) {
        IProject project = model.getProject();
        return project.getFolder(Places.productGeneratorFolder(inProject(model), parsedFolder(project)));
    }

    /** Whether FeatureIDE keeps the files in this folder parsed. */
    static boolean isParsed(IFolder folder) {
        return Places.isInside(inProject(folder), parsedFolder(folder.getProject()));
    }

    static java.nio.file.Path pathOf(IResource resource) {
        return resource.getLocation().toFile().toPath();
    }

    static String nameOf(IResource resource) {
        return resource.getFullPath().makeRelative().toString();
    }

    static String inProject(IResource resource) {
        return resource.getProjectRelativePath().toString();
    }

    /** The message with the project's name in the place of its location on disk. */
    static String shortened(String message, IProject project) {
        return project.getLocation() == null ? message
                : message.replace(pathOf(project) + File.separator, project.getName() + File.separator);
    }

    private static Stream<IFile> modelsIn(IContainer container, int depth) {
        IResource[] members;
        try {
            members = container.members();
        } catch (CoreException e) {
            return Stream.empty(); // The project is closed.
        }
        Stream<IFolder> folders = Arrays.stream(members).filter(member -> depth > 1 && member instanceof IFolder)
                .map(IFolder.class::cast).filter(folder -> !folder.isDerived() && !folder.getName().startsWith(".")
                        && !inProject(folder).equals("products") && !isParsed(folder));
        return Stream.concat(Arrays.stream(members).filter(Projects::isModel).map(IFile.class::cast),
                folders.flatMap(folder -> modelsIn(folder, depth - 1)));
    }

    private static IFile mainModel(IProject project) {
        for (String name : Arrays.asList(property(project, MODEL_KEY, MODEL_KEY), "model.uvl", "model.xml")) {
            IResource candidate = name == null ? null : project.findMember(relativeTo(project, new Path(name)));
            if (isModel(candidate)) {
                return (IFile) candidate;
            }
        }
        IFile[] models = modelsIn(project, 1).limit(2).toArray(IFile[]::new);
        return models.length == 1 ? models[0] : null;
    }

    /** Null unless it is a FeatureIDE project. */
    private static String parsedFolder(IProject project) {
        List<String> candidates = new ArrayList<>();
        candidates.add(property(project, "featureproject.configs", FOLDER_KEY));
        try {
            for (ICommand builder : project.getDescription().getBuildSpec()) {
                candidates.add(builder.getArguments().get(FOLDER_KEY));
            }
        } catch (CoreException e) {
            return null; // The project is closed.
        }
        return candidates.stream().filter(path -> path != null && !path.trim().isEmpty()).findFirst()
                .orElse(hasNature(project, NATURE) ? "configs" : null);
    }

    private static boolean hasNature(IProject project, String nature) {
        try {
            return project.hasNature(nature);
        } catch (CoreException e) {
            return false; // The project is closed.
        }
    }

    private static String property(IProject project, String qualifier, String key) {
        try {
            return project.getPersistentProperty(new QualifiedName(qualifier, key));
        } catch (CoreException e) {
            return null; // The project is closed.
        }
    }

    private static IPath relativeTo(IProject project, IPath path) {
        return path.isAbsolute() && project.getLocation() != null ? path.makeRelativeTo(project.getLocation()) : path;
    }
}
