package sammy.eclipse;

import org.eclipse.core.commands.AbstractHandler;
import org.eclipse.core.commands.ExecutionEvent;
import org.eclipse.core.commands.ExecutionException;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.Adapters;
import org.eclipse.core.runtime.Path;
import org.eclipse.jface.dialogs.MessageDialog;
import org.eclipse.ui.handlers.HandlerUtil;
import sammy.internal.SampleDraft;

/** "Check Proof with Sammy", on the HTML or the JSON report of a sample. */
public final class CheckHandler extends AbstractHandler {
    @Override
    public Object execute(ExecutionEvent event) throws ExecutionException {
        IResource report =
                Adapters.adapt(HandlerUtil.getCurrentStructuredSelection(event).getFirstElement(), IResource.class);
        if (report instanceof IFile && SampleDraft.isReport(report.getName())) {
            new CheckJob(report.getParent().getFile(new Path(SampleDraft.proofOf(report.getName())))).schedule();
        } else {
            MessageDialog.openInformation(HandlerUtil.getActiveShellChecked(event), "Sammy",
                    "Select the sammy-report.json of a sample first.");
        }
        return null;
    }
}
