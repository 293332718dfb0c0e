package sammy.eclipse;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import sammy.internal.Strengths;

/** What the user asked of one run. The dialog or the Product Generator fills it in, and then the job only reads it. */
final class Plan {
    final IFile model;
    final IFolder folder;
    final Duration timeLimit;
    Coverage coverage = Coverage.DECLARED;
    int strength = Strengths.USUAL;
    int maxSize = Integer.MAX_VALUE;
    boolean keepExisting;
    boolean report;
    /** The names of the files in the folder that the new sample replaces. */
    List<String> replaced = Collections.emptyList();
    /** Gets the configuration files, on the UI thread, once they are written. */
    Consumer<List<IFile>> sequel = files -> {};
    /** Tells the user what the sequel does. */
    String outlook = "";

    Plan(IFile model, IFolder folder, Duration timeLimit) {
        this.model = model;
        this.folder = folder;
        this.timeLimit = timeLimit;
    }
}
