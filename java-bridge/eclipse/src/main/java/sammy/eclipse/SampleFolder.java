package sammy.eclipse;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntFunction;
import org.eclipse.core.resources.IContainer;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.resources.IWorkspace;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.IProgressMonitor;
import org.eclipse.core.runtime.Path;

/**
 * Writes a sample as sammy-00001.xml and onwards, directly into a folder: the Product Generator skips subfolders.
 * It touches no existing file but those that the user agreed to replace.
 */
final class SampleFolder {
    private final IContainer folder;
    private final List<IFile> replaceable;

    SampleFolder(IContainer folder, List<IFile> replaceable) {
        this.folder = folder;
        this.replaceable = replaceable;
    }

    /** The files of earlier samples, including any that Eclipse had not noticed yet. */
    static List<IFile> earlierFiles(IContainer folder) throws CoreException {
        if (folder.getLocation() != null && folder.getLocation().toFile().isDirectory()) {
            folder.refreshLocal(IResource.DEPTH_ONE, null);
        }
        List<IFile> files = new ArrayList<>();
        for (IResource member : folder.exists() ? folder.members() : new IResource[0]) {
            if (member instanceof IFile && member.getName().matches("sammy-\\d{5,8}\\.xml")) {
                files.add((IFile) member);
            }
        }
        return files;
    }

    String name() {
        return folder.getFullPath().makeRelative().toString();
    }

    /** One workspace operation. It can be cancelled while it waits for others, but never leaves half a sample so. */
    void write(int count, IntFunction<String> content, IProgressMonitor monitor) throws CoreException {
        folder.getWorkspace().run(unused -> {
            create(folder);
            List<IFile> kept = earlierFiles(folder);
            kept.removeAll(replaceable);
            int first = 1 + kept.stream().mapToInt(SampleFolder::number).max().orElse(0);
            Set<IFile> leftOver = new LinkedHashSet<>(replaceable);
            for (int row = 0; row < count; row++) {
                IFile file = folder.getFile(new Path(String.format(Locale.ROOT, "sammy-%05d.xml", first + row)));
                InputStream bytes = new ByteArrayInputStream(content.apply(row).getBytes(UTF_8));
                if (leftOver.remove(file) && file.exists()) {
                    file.setContents(bytes, IResource.KEEP_HISTORY, null);
                } else {
                    file.create(bytes, IResource.NONE, null);
                }
            }
            for (IFile file : leftOver) {
                file.delete(IResource.KEEP_HISTORY, null);
            }
        }, folder.getProject(), IWorkspace.AVOID_UPDATE, monitor);
    }

    private static int number(IFile file) {
        return Integer.parseInt(file.getName().replaceAll("\\D", ""));
    }

    private static void create(IContainer container) throws CoreException {
        if (container instanceof IFolder && !container.exists()) {
            create(container.getParent());
            ((IFolder) container).create(IResource.FORCE, true, null);
        }
    }
}
