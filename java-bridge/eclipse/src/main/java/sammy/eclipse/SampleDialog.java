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
import org.eclipse.jface.viewers.Viewer;
import org.eclipse.jface.viewers.ViewerFilter;
import org.eclipse.swt.SWT;
import org.eclipse.swt.graphics.Point;
import org.eclipse.swt.widgets.Button;
import org.eclipse.swt.widgets.Combo;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.swt.widgets.Control;
import org.eclipse.swt.widgets.Label;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.swt.widgets.Text;
import org.eclipse.ui.dialogs.ElementTreeSelectionDialog;
import org.eclipse.ui.model.WorkbenchContentProvider;
import org.eclipse.ui.model.WorkbenchLabelProvider;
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
    private Switches switches;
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
        Composite folderRow = new Composite(form, SWT.NONE);
        GridLayoutFactory.fillDefaults().numColumns(2).applyTo(folderRow);
        wide.applyTo(folderRow);
        folderField = new Text(folderRow, SWT.BORDER);
        wide.copy().align(SWT.FILL, SWT.CENTER).applyTo(folderField);
        Button browse = new Button(folderRow, SWT.PUSH);
        browse.setText("&Browse...");
        browse.addListener(SWT.Selection, event -> browse());
        setButtonLayoutData(browse);

        switches = new Switches(form, 2);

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
        switches.accept(plan);
        Settings.STORE.setValue(Settings.COVERAGE, plan.coverage.ordinal());
        Settings.STORE.setValue(Settings.STRENGTH, plan.strength);
        super.okPressed();
    }

    private void browse() {
        ElementTreeSelectionDialog folders = new ElementTreeSelectionDialog(getShell(), new WorkbenchLabelProvider(),
                new WorkbenchContentProvider());
        folders.setTitle("Folder for the Sample");
        folders.setMessage("Choose a folder. For a new one, add its name afterwards.");
        folders.setEmptyListMessage("The project has no folders yet. Type the name of a new one instead.");
        folders.setHelpAvailable(false);
        folders.setAllowMultiple(false);
        folders.addFilter(new ViewerFilter() {
            @Override
            public boolean select(Viewer viewer, Object parent, Object element) {
                return element instanceof IFolder && !((IFolder) element).getName().startsWith(".");
            }
        });
        folders.setInput(project);
        if (project.findMember(folderPath()) instanceof IFolder) {
            folders.setInitialSelection(project.findMember(folderPath()));
        }
        if (folders.open() == OK && folders.getFirstResult() instanceof IFolder) {
            folderField.setText(Projects.inProject((IFolder) folders.getFirstResult()));
        }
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
        switches.follow(model());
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
