package sammy.eclipse;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import org.eclipse.core.resources.IContainer;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.resources.IWorkspace;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.IProgressMonitor;
import org.eclipse.core.runtime.IStatus;
import org.eclipse.core.runtime.Status;
import sammy.client.SammyException;
import sammy.internal.SampleDraft;

/** Puts a draft into a folder of the workspace. It touches no file but those that the new sample replaces. */
final class SampleFolder {
    private final IFolder folder;
    private List<String> names;

    SampleFolder(IFolder folder) {
        this.folder = folder;
    }

    /** The files of earlier samples, including any that Eclipse has not noticed yet. */
    List<String> earlierFiles() {
        return SampleDraft.earlierFiles(Projects.pathOf(folder));
    }

    /**
     * One workspace operation, so that FeatureIDE sees either the earlier sample or the new one. The monitor cancels
     * the wait for other operations, and {@code step} what follows. Returns the configuration files.
     */
    List<IFile> publish(SampleDraft draft, List<String> replaced, Runnable step, IProgressMonitor monitor)
            throws CoreException {
        IProject project = folder.getProject();
        project.getWorkspace().run(unused -> {
            refresh(folder);
            try {
                names = draft.publish(Projects.pathOf(folder), replaced, this::remove, step);
            } catch (SammyException e) {
                project.refreshLocal(IResource.DEPTH_INFINITE, null); // Shows the folder that has the sample instead.
                throw new CoreException(new Status(IStatus.ERROR, Settings.BUNDLE, e.getMessage()));
            } finally {
                refresh(folder);
            }
        }, project, IWorkspace.AVOID_UPDATE, monitor);
        return names.stream().map(folder::getFile).collect(Collectors.toList());
    }

    private void remove(String name) throws IOException {
        try {
            folder.getFile(name).delete(IResource.KEEP_HISTORY | IResource.FORCE, null);
        } catch (CoreException e) {
            throw new IOException(name + " is in use or write-protected", e);
        }
    }

    private static void refresh(IContainer container) throws CoreException {
        if (!container.exists() && container instanceof IFolder) {
            refresh(container.getParent());
        }
        container.refreshLocal(IResource.DEPTH_ONE, null);
    }
}
