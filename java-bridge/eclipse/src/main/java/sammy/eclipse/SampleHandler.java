package sammy.eclipse;

import java.util.Collections;
import java.util.List;
import org.eclipse.core.commands.AbstractHandler;
import org.eclipse.core.commands.ExecutionEvent;
import org.eclipse.core.commands.ExecutionException;
import org.eclipse.core.resources.IContainer;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.Adapters;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.jface.dialogs.MessageDialog;
import org.eclipse.jface.viewers.ISelection;
import org.eclipse.jface.viewers.IStructuredSelection;
import org.eclipse.jface.window.Window;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.ui.handlers.HandlerUtil;
import org.eclipse.ui.ide.IDE;

/** "Sample with Sammy...": asks all that there is to ask, then starts the job. */
public final class SampleHandler extends AbstractHandler {
    private static final int KEEP_BOTH = 0;
    private static final int REPLACE = 1;

    @Override
    public Object execute(ExecutionEvent event) throws ExecutionException {
        Shell shell = HandlerUtil.getActiveWorkbenchWindowChecked(event).getShell();
        IFile model = selectedModel(event);
        if (model == null) {
            MessageDialog.openInformation(shell, "Sammy", "Select a feature model or a FeatureIDE project first.");
            return null;
        }
        SampleDialog dialog = new SampleDialog(shell, model);
        if (!IDE.saveAllEditors(new IResource[] {model}, true) || dialog.open() != Window.OK) {
            return null;
        }
        List<IFile> earlier;
        try {
            earlier = SampleFolder.earlierFiles(dialog.folder());
        } catch (CoreException e) {
            throw new ExecutionException("Cannot list " + dialog.folder().getFullPath(), e);
        }
        int answer = earlier.isEmpty() ? KEEP_BOTH : askAbout(earlier, dialog.folder(), shell);
        if (answer == KEEP_BOTH || answer == REPLACE) {
            SampleFolder target =
                    new SampleFolder(dialog.folder(), answer == REPLACE ? earlier : Collections.emptyList());
            new SampleJob(model, dialog.coverage(), dialog.timeLimit(), target).start(shell);
        }
        return null;
    }

    private static IFile selectedModel(ExecutionEvent event) {
        ISelection menu = HandlerUtil.getActiveMenuSelection(event);
        IStructuredSelection selection = menu instanceof IStructuredSelection ? (IStructuredSelection) menu
                : HandlerUtil.getCurrentStructuredSelection(event);
        return Projects.modelOf(Adapters.adapt(selection.getFirstElement(), IResource.class));
    }

    private static int askAbout(List<IFile> earlier, IContainer folder, Shell shell) {
        String question = folder.getFullPath().makeRelative() + " holds an earlier sample: " + earlier.get(0).getName()
                + (earlier.size() == 1 ? "" : " and " + (earlier.size() - 1) + " more")
                + ". Replace it once the new one is ready? Replaced files stay in the local history.";
        return new MessageDialog(shell, "Earlier Sample", null, question, MessageDialog.QUESTION,
                new String[] {"&Keep Both", "&Replace", "Cancel"}, KEEP_BOTH).open();
    }
}
