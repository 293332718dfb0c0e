package sammy.eclipse;

import de.ovgu.featureide.core.IFeatureProject;
import de.ovgu.featureide.ui.UIPlugin;
import de.ovgu.featureide.ui.actions.generator.BuildProductsPage;
import de.ovgu.featureide.ui.actions.generator.BuildProductsWizard;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.resources.ResourcesPlugin;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.QualifiedName;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.ui.ide.IDE;

/** FeatureIDE's wizard with Sammy in it. Whatever the algorithm, a {@link ProductsJob} follows for Java products. */
final class ProductsWizard extends BuildProductsWizard {
    private final IFeatureProject project;
    /** Null if FeatureIDE's page is not as expected, and was left alone. */
    private ProductsForm form;
    private Plan plan;

    ProductsWizard(IFeatureProject project) {
        super(project);
        this.project = project;
    }

    /** What to sample and build, or null unless the wizard was finished with Sammy. */
    Plan plan() {
        return plan;
    }

    @Override
    public void createPageControls(Composite container) {
        super.createPageControls(container);
        form = ProductsForm.find(getPages());
        if (form == null) {
            Settings.logInfo("Sammy is not in the Product Generator, whose page is not that of FeatureIDE 3.12."
                    + " Use \"Sample with Sammy...\" instead.");
            return;
        }
        // FeatureIDE stores ALGORITHM|T, and shows YASA for a name that it does not know, so also once Sammy is gone.
        form.addSammy(String.valueOf(getTWise()).startsWith(ProductsForm.SAMMY + "|"), project.getModelFile());
        form.offerTests(Projects.isJava(project.getProject()));
    }

    @Override
    public boolean performFinish() {
        if (form == null) {
            return super.performFinish();
        }
        return form.isSammy() ? finishWithSammy() : finishWithAnother();
    }

    /** FeatureIDE must find the JUnit switch off, or it would report that none of no tests failed. */
    private boolean finishWithAnother() {
        boolean ticked = form.page.getTest();
        ProductsBuild build = build();
        form.setTestSwitch(false);
        try {
            return build.follow(super::performFinish, 0);
        } finally {
            form.setTestSwitch(ticked);
            store(TEST, ticked);
        }
    }

    private boolean finishWithSammy() {
        BuildProductsPage page = form.page;
        if (page.getMax() < 1) {
            page.setErrorMessage("Max Configurations must be a number from 1, or empty for no limit.");
            return false;
        }
        if (!UIPlugin.ensureProjectHasValidFeatureModel(project)
                || !IDE.saveAllEditors(new IResource[] {project.getModelFile()}, true)) {
            return false;
        }
        remember();
        IFile model = project.getModelFile();
        plan = new Plan(model, Projects.productGeneratorFolder(model), form.acceptTimeLimit());
        plan.strength = form.strength();
        plan.maxSize = page.getMax();
        plan.replaced = new SampleFolder(plan.folder).earlierFiles();
        form.acceptSwitches(plan);
        ProductsBuild build = build();
        plan.sequel = build::start;
        plan.outlook = build.outlook();
        return true;
    }

    private ProductsBuild build() {
        return new ProductsBuild(project, form.outputType(), form.page.getOrder(), form.orderStrength(),
                form.runsTests());
    }

    /** As FeatureIDE's performFinish does, whose setters are private. */
    private void remember() {
        setTWise(ProductsForm.SAMMY, form.strength());
        store(GENERATE, form.strategy());
        store(ORDER, form.order());
        store(T_INTERACTION, form.orderStrength());
        store(OUTPUT_TYPE, form.outputType().displayName);
        store(TEST, form.page.getTest());
        store(MAX, form.page.getMax());
    }

    private static void store(QualifiedName key, Object value) {
        try {
            ResourcesPlugin.getWorkspace().getRoot().setPersistentProperty(key, value.toString());
        } catch (CoreException e) {
            Settings.logInfo("The Product Generator's choices could not be remembered: " + e.getMessage());
        }
    }
}
