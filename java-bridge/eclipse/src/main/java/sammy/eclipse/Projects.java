package sammy.eclipse;

import de.ovgu.featureide.fm.core.io.manager.FeatureModelManager;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.eclipse.core.resources.ICommand;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.IPath;
import org.eclipse.core.runtime.Path;
import org.eclipse.core.runtime.QualifiedName;

/**
 * Where a FeatureIDE project keeps its model and its configurations. Reading the project's settings directly spares
 * the plug-in FeatureIDE's project bundle, so it also works where only feature modeling is installed.
 */
final class Projects {
    private static final String MODEL_KEY =
            "de.ovgu.featureide.fm.ui.editors.configuration.ConfigurationEditor#MODEL_PATH";
    private static final String FOLDER_KEY = "equations";

    private Projects() {}

    /** The resource if it is a feature model, the model of a project, or else null. */
    static IFile modelOf(IResource resource) {
        if (resource instanceof IProject) {
            try {
                return modelOfProject((IProject) resource);
            } catch (CoreException e) {
                return null; // The project is closed.
            }
        }
        return isModel(resource) ? (IFile) resource : null;
    }

    /** Relative to the project: the folder that the Product Generator builds, or "configs" beside the model. */
    static String configurationFolder(IFile model) {
        IProject project = model.getProject();
        List<String> candidates = new ArrayList<>();
        try {
            if (model.equals(modelOfProject(project))) {
                candidates.add(project.getPersistentProperty(new QualifiedName("featureproject.configs", FOLDER_KEY)));
                for (ICommand builder : project.getDescription().getBuildSpec()) {
                    candidates.add(builder.getArguments().get(FOLDER_KEY));
                }
            }
        } catch (CoreException e) {
            // Only the dialog's proposal depends on it.
        }
        return candidates.stream().filter(path -> path != null && !path.trim().isEmpty()).findFirst()
                .orElse(model.getParent().getProjectRelativePath().append("configs").toString());
    }

    private static IFile modelOfProject(IProject project) throws CoreException {
        for (String name : Arrays.asList(project.getPersistentProperty(new QualifiedName(MODEL_KEY, MODEL_KEY)),
                "model.uvl", "model.xml")) {
            IResource candidate = name == null ? null : project.findMember(relativeTo(project, new Path(name)));
            if (isModel(candidate)) {
                return (IFile) candidate;
            }
        }
        IResource[] models = Arrays.stream(project.members()).filter(Projects::isModel).toArray(IResource[]::new);
        return models.length == 1 ? (IFile) models[0] : null;
    }

    private static IPath relativeTo(IProject project, IPath path) {
        return path.isAbsolute() && project.getLocation() != null ? path.makeRelativeTo(project.getLocation()) : path;
    }

    private static boolean isModel(IResource resource) {
        return resource instanceof IFile && resource.getLocation() != null
                && FeatureModelManager.isFileSupported(resource.getLocation().toFile().toPath());
    }
}
