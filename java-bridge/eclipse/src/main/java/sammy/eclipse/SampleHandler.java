package sammy.eclipse;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.core.commands.AbstractHandler;
import org.eclipse.core.commands.ExecutionEvent;
import org.eclipse.core.commands.ExecutionException;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.Adapters;
import org.eclipse.jface.dialogs.MessageDialog;
import org.eclipse.jface.viewers.ISelection;
import org.eclipse.jface.viewers.IStructuredSelection;
import org.eclipse.jface.window.Window;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.ui.handlers.HandlerUtil;
import org.eclipse.ui.ide.IDE;

/** "Sample with Sammy...": asks all that there is to ask, then starts the job. */
public final class SampleHandler extends AbstractHandler {
    @Override
    public Object execute(ExecutionEvent event) throws ExecutionException {
        Shell shell = HandlerUtil.getActiveWorkbenchWindowChecked(event).getShell();
        List<IFile> models = modelsFor(subject(event));
        if (models.isEmpty()) {
            MessageDialog.openInformation(shell, "Sammy", "Open or select a feature model or its project first.");
            return null;
        }
        SampleDialog dialog = new SampleDialog(shell, models);
        if (dialog.open() != Window.OK || !IDE.saveAllEditors(new IResource[] {dialog.plan().model}, true)) {
            return null;
        }
        Plan plan = dialog.plan();
        List<String> earlier = new SampleFolder(plan.folder).earlierFiles();
        int answer = earlier.isEmpty() ? Dialogs.KEEP_BOTH : Dialogs.askAboutEarlierSample(plan.folder, earlier);
        if (answer == Dialogs.REPLACE) {
            plan.replaced = earlier;
        }
        if (answer == Dialogs.KEEP_BOTH || answer == Dialogs.REPLACE) {
            new SampleJob(plan).start(shell);
        }
        return null;
    }

    /** What was right-clicked, else the model in the active editor, else the selection. It may be null. */
    private static IResource subject(ExecutionEvent event) {
        ISelection menu = HandlerUtil.getActiveMenuSelection(event);
        if (menu instanceof IStructuredSelection) {
            return Adapters.adapt(((IStructuredSelection) menu).getFirstElement(), IResource.class);
        }
        IResource edited = Adapters.adapt(HandlerUtil.getActiveEditorInput(event), IResource.class);
        return Projects.isModel(edited) ? edited
                : Adapters.adapt(HandlerUtil.getCurrentStructuredSelection(event).getFirstElement(), IResource.class);
    }

    /** The subject if it is a model, and then the others of its project. */
    private static List<IFile> modelsFor(IResource subject) {
        Stream<IFile> all = subject == null || subject.getProject() == null ? Stream.empty()
                : Projects.modelsOf(subject.getProject());
        return Stream.concat(Stream.of(subject).filter(Projects::isModel).map(IFile.class::cast), all).distinct()
                .collect(Collectors.toList());
    }
}
