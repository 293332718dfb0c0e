package sammy.eclipse;

import de.ovgu.featureide.core.IFeatureProject;
import de.ovgu.featureide.ui.handlers.base.AFeatureProjectHandler;
import org.eclipse.jface.wizard.WizardDialog;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.ui.PlatformUI;

/** Opens the Product Generator for each selected project, as FeatureIDE does, but with Sammy in it. */
final class ProductsHandler extends AFeatureProjectHandler {
    @Override
    protected void singleAction(IFeatureProject project) {
        Shell shell = PlatformUI.getWorkbench().getActiveWorkbenchWindow().getShell();
        ProductsWizard wizard = new ProductsWizard(project);
        new WizardDialog(shell, wizard).open();
        if (wizard.plan() != null) {
            new SampleJob(wizard.plan()).start(shell);
        }
    }
}
