package sammy.eclipse;

import java.time.Duration;
import java.util.Arrays;
import org.eclipse.core.resources.IContainer;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.IPath;
import org.eclipse.core.runtime.IStatus;
import org.eclipse.core.runtime.Path;
import org.eclipse.jface.dialogs.IDialogConstants;
import org.eclipse.jface.dialogs.TitleAreaDialog;
import org.eclipse.jface.layout.GridDataFactory;
import org.eclipse.jface.layout.GridLayoutFactory;
import org.eclipse.swt.SWT;
import org.eclipse.swt.graphics.Point;
import org.eclipse.swt.widgets.Combo;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.swt.widgets.Control;
import org.eclipse.swt.widgets.Label;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.swt.widgets.Spinner;
import org.eclipse.swt.widgets.Text;

/** Asks for the time limit, the features to cover and the target folder. */
final class SampleDialog extends TitleAreaDialog {
    private static final int SECONDS_IN_A_WEEK = 604_800;

    private final IFile model;
    private Spinner secondsField;
    private Combo coverageField;
    private Text folderField;
    private Duration timeLimit;
    private Coverage coverage;
    private IContainer folder;

    SampleDialog(Shell parent, IFile model) {
        super(parent);
        this.model = model;
        setHelpAvailable(false);
    }

    Duration timeLimit() {
        return timeLimit;
    }

    Coverage coverage() {
        return coverage;
    }

    IContainer folder() {
        return folder;
    }

    @Override
    protected Control createDialogArea(Composite parent) {
        getShell().setText("Sample with Sammy");
        setTitle("Pairwise sample of " + model.getFullPath().makeRelative());
        setMessage("Sammy ends sooner if it proves that no smaller sample exists.");
        Composite area = (Composite) super.createDialogArea(parent);
        Composite form = new Composite(area, SWT.NONE);
        GridLayoutFactory.swtDefaults().numColumns(2).margins(10, 10).applyTo(form);
        GridDataFactory wide = GridDataFactory.fillDefaults().grab(true, false);
        wide.applyTo(form);

        new Label(form, SWT.NONE).setText("&Time limit in seconds:");
        secondsField = new Spinner(form, SWT.BORDER);
        secondsField.setValues(Settings.STORE.getInt(Settings.SECONDS), 0, SECONDS_IN_A_WEEK, 0, 10, 60);
        secondsField.setToolTipText("With 0, Sammy returns its first sample.");

        new Label(form, SWT.NONE).setText("Features to &cover:");
        coverageField = new Combo(form, SWT.READ_ONLY);
        coverageField.setItems(Arrays.stream(Coverage.values()).map(choice -> choice.label).toArray(String[]::new));
        coverageField.select(Math.floorMod(Settings.STORE.getInt(Settings.COVERAGE), Coverage.values().length));
        wide.applyTo(coverageField);

        new Label(form, SWT.NONE).setText("&Folder in the project:");
        folderField = new Text(form, SWT.BORDER);
        folderField.setText(Projects.configurationFolder(model));
        folderField.addModifyListener(event -> validate());
        wide.applyTo(folderField);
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
        Settings.STORE.setValue(Settings.SECONDS, secondsField.getSelection());
        Settings.STORE.setValue(Settings.COVERAGE, coverageField.getSelectionIndex());
        timeLimit = Duration.ofSeconds(secondsField.getSelection());
        coverage = Coverage.values()[coverageField.getSelectionIndex()];
        folder = model.getProject().getFolder(folderPath());
        super.okPressed();
    }

    private IPath folderPath() {
        return new Path(folderField.getText().trim());
    }

    private void validate() {
        String complaint = complaintAbout(folderPath());
        setErrorMessage(complaint);
        getButton(IDialogConstants.OK_ID).setEnabled(complaint == null);
    }

    private String complaintAbout(IPath path) {
        IProject project = model.getProject();
        if (path.segmentCount() == 0 || path.isAbsolute() || path.getDevice() != null || path.segment(0).equals("..")) {
            return "Name a folder inside " + project.getName() + ", such as configs.";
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
