package sammy.eclipse;

import java.util.Arrays;
import java.util.List;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.IPath;
import org.eclipse.core.runtime.IStatus;
import org.eclipse.core.runtime.Path;
import org.eclipse.jface.dialogs.IDialogConstants;
import org.eclipse.jface.dialogs.IMessageProvider;
import org.eclipse.jface.dialogs.TitleAreaDialog;
import org.eclipse.jface.layout.GridDataFactory;
import org.eclipse.jface.layout.GridLayoutFactory;
import org.eclipse.swt.SWT;
import org.eclipse.swt.graphics.Point;
import org.eclipse.swt.widgets.Button;
import org.eclipse.swt.widgets.Combo;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.swt.widgets.Control;
import org.eclipse.swt.widgets.Label;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.swt.widgets.Text;
import sammy.internal.Strengths;

/** Asks for the {@link Plan} of "Sample with Sammy...". */
final class SampleDialog extends TitleAreaDialog {
    private final List<IFile> models;
    private final IProject project;
    private Combo modelField;
    private TimeLimitField timeField;
    private Text maxField;
    private Combo coverageField;
    private Combo strengthField;
    private Text folderField;
    private Button keepField;
    private Button reportField;
    private String proposedFolder = "";
    private Plan plan;

    /** The models are of one project, and the first is proposed. */
    SampleDialog(Shell parent, List<IFile> models) {
        super(parent);
        this.models = models;
        project = models.get(0).getProject();
        setHelpAvailable(false);
    }

    Plan plan() {
        return plan;
    }

    @Override
    protected Control createDialogArea(Composite parent) {
        getShell().setText("Sample with Sammy");
        setTitle("Sample for " + project.getName().replace("&", "&&"));
        Composite area = (Composite) super.createDialogArea(parent);
        Composite form = new Composite(area, SWT.NONE);
        GridLayoutFactory.swtDefaults().numColumns(2).margins(10, 10).applyTo(form);
        GridDataFactory wide = GridDataFactory.fillDefaults().grab(true, false);
        wide.applyTo(form);

        new Label(form, SWT.NONE).setText("&Model:");
        modelField = new Combo(form, SWT.READ_ONLY);
        modelField.setItems(models.stream().map(Projects::inProject).toArray(String[]::new));
        modelField.select(0);
        wide.applyTo(modelField);

        new Label(form, SWT.NONE).setText("Features to &cover:");
        coverageField = new Combo(form, SWT.READ_ONLY);
        coverageField.setItems(Arrays.stream(Coverage.values()).map(choice -> choice.label).toArray(String[]::new));
        coverageField.select(Math.floorMod(Settings.STORE.getInt(Settings.COVERAGE), Coverage.values().length));
        wide.applyTo(coverageField);

        new Label(form, SWT.NONE).setText("&Interactions:");
        strengthField = new Combo(form, SWT.READ_ONLY);
        for (int t = Strengths.LEAST; t <= Strengths.MOST; t++) {
            strengthField.add("T=" + t + ": " + Strengths.noun(t));
        }
        strengthField.select(Strengths.nearest(Settings.STORE.getInt(Settings.STRENGTH)) - Strengths.LEAST);
        strengthField.setToolTipText("Covers all choices for every T features. Above 3, for small models only.");
        wide.applyTo(strengthField);

        timeField = new TimeLimitField(form);

        new Label(form, SWT.NONE).setText("Ma&x configurations:");
        maxField = new Text(form, SWT.BORDER);
        maxField.setMessage("no limit");
        maxField.setToolTipText("If this many cannot cover everything, they cover as much as possible.");
        GridDataFactory.swtDefaults().hint(convertWidthInCharsToPixels(12), SWT.DEFAULT).applyTo(maxField);

        new Label(form, SWT.NONE).setText("&Folder in the project:");
        folderField = new Text(form, SWT.BORDER);
        wide.applyTo(folderField);

        keepField = checkBox(form, "&Keep the project's existing configurations, and add as few as possible");
        reportField = checkBox(form, "Open a &report on the coverage and the proof");
        reportField.setSelection(Settings.STORE.getBoolean(Settings.REPORT));

        followModel();
        modelField.addListener(SWT.Modify, event -> followModel());
        strengthField.addListener(SWT.Modify, event -> validate());
        maxField.addListener(SWT.Modify, event -> validate());
        folderField.addListener(SWT.Modify, event -> validate());
        return area;
    }

    @Override
    protected void createButtonsForButtonBar(Composite parent) {
        createButton(parent, IDialogConstants.OK_ID, "&Sample", true);
        createButton(parent, IDialogConstants.CANCEL_ID, IDialogConstants.CANCEL_LABEL, false);
        validate();
    }

    @Override
    protected Point getInitialSize() {
        return getShell().computeSize(convertWidthInCharsToPixels(90), SWT.DEFAULT, true);
    }

    @Override
    protected void okPressed() {
        plan = new Plan(model(), project.getFolder(folderPath()), timeField.accept());
        plan.coverage = Coverage.values()[coverageField.getSelectionIndex()];
        plan.strength = strength();
        plan.maxSize = maxSize();
        plan.keepExisting = keepField.getSelection();
        plan.report = reportField.getSelection();
        Settings.STORE.setValue(Settings.COVERAGE, plan.coverage.ordinal());
        Settings.STORE.setValue(Settings.STRENGTH, plan.strength);
        Settings.STORE.setValue(Settings.REPORT, plan.report);
        super.okPressed();
    }

    private static Button checkBox(Composite form, String label) {
        Button box = new Button(form, SWT.CHECK);
        box.setText(label);
        GridDataFactory.swtDefaults().span(2, 1).applyTo(box);
        return box;
    }

    private IFile model() {
        return models.get(Math.max(0, modelField.getSelectionIndex()));
    }

    /** Leaves a folder that the user has typed as it is. */
    private void followModel() {
        boolean untouched = folderField.getText().equals(proposedFolder);
        proposedFolder = Projects.inProject(Projects.ownFolder(model()));
        if (untouched) {
            folderField.setText(proposedFolder);
        }
        IFolder existing = Projects.configurationFolder(model());
        String[] files = Projects.pathOf(existing).toFile().list();
        keepField.setEnabled(files != null && files.length > 0);
        keepField.setSelection(keepField.getSelection() && keepField.getEnabled());
        keepField.setToolTipText("Those in " + Projects.nameOf(existing) + ". Their files are not changed.");
    }

    private int strength() {
        return Strengths.LEAST + Math.max(0, strengthField.getSelectionIndex());
    }

    private IPath folderPath() {
        return new Path(folderField.getText().trim()).removeTrailingSeparator();
    }

    /** 0 if the field holds no usable number. */
    private int maxSize() {
        String text = maxField.getText().trim();
        return text.isEmpty() ? Integer.MAX_VALUE : text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
    }

    private void validate() {
        String complaint = maxSize() == 0 ? "Max configurations must be a number from 1, or empty for no limit."
                : complaintAbout(folderPath());
        if (complaint == null && Projects.isParsed(project.getFolder(folderPath()))) {
            setMessage("FeatureIDE keeps every file in this folder parsed. Many of them slow down the workspace.",
                    IMessageProvider.WARNING);
        } else {
            setMessage("Sammy looks for the fewest configurations that cover all " + Strengths.noun(strength()) + ".");
        }
        setErrorMessage(complaint);
        getButton(IDialogConstants.OK_ID).setEnabled(complaint == null);
    }

    private String complaintAbout(IPath path) {
        if (path.segmentCount() == 0 || path.isAbsolute() || path.getDevice() != null || path.segment(0).equals("..")) {
            return "Name a folder inside " + project.getName() + ", such as " + proposedFolder + ".";
        }
        IStatus name =
                project.getWorkspace().validatePath(project.getFullPath().append(path).toString(), IResource.FOLDER);
        if (!name.isOK()) {
            return name.getMessage();
        }
        for (IPath part = path; part.segmentCount() > 0; part = part.removeLastSegments(1)) {
            if (project.findMember(part) instanceof IFile) {
                return part + " is a file.";
            }
        }
        return null;
    }
}
