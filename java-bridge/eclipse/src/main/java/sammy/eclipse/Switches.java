package sammy.eclipse;

import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.jface.layout.GridDataFactory;
import org.eclipse.swt.SWT;
import org.eclipse.swt.widgets.Button;
import org.eclipse.swt.widgets.Composite;

/** "Keep existing" and "Open a report", in Sammy's dialog and in the Product Generator. Both remember them. */
final class Switches {
    private final Button keep;
    private final Button report;
    private boolean hasExisting;

    /** Adds two rows to a grid of this many columns. */
    Switches(Composite grid, int columns) {
        keep = checkBox(grid, columns, "&Keep the project's existing configurations, and add as few as possible");
        report = checkBox(grid, columns, "Open a re&port on the coverage and the proof");
        report.setSelection(Settings.STORE.getBoolean(Settings.REPORT));
    }

    /** Offers to keep configurations only if this model has some. */
    void follow(IFile model) {
        IFolder existing = Projects.configurationFolder(model);
        String[] files = Projects.pathOf(existing).toFile().list();
        boolean wanted = hasExisting ? keep.getSelection() : Settings.STORE.getBoolean(Settings.KEEP);
        hasExisting = files != null && files.length > 0;
        keep.setEnabled(hasExisting);
        keep.setSelection(hasExisting && wanted);
        keep.setToolTipText("Those in " + Projects.nameOf(existing) + ". Their files are not changed.");
    }

    void setEnabled(boolean enabled) {
        keep.setEnabled(enabled && hasExisting);
        report.setEnabled(enabled);
    }

    /** Puts the choices into the plan, and remembers those that the user could make. */
    void accept(Plan plan) {
        plan.keepExisting = keep.getSelection();
        plan.report = report.getSelection();
        if (hasExisting) {
            Settings.STORE.setValue(Settings.KEEP, plan.keepExisting);
        }
        Settings.STORE.setValue(Settings.REPORT, plan.report);
    }

    private static Button checkBox(Composite grid, int columns, String label) {
        Button box = new Button(grid, SWT.CHECK);
        box.setText(label);
        GridDataFactory.swtDefaults().span(columns, 1).applyTo(box);
        return box;
    }
}
