package sammy.eclipse;

import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import org.eclipse.jface.layout.GridDataFactory;
import org.eclipse.jface.layout.GridLayoutFactory;
import org.eclipse.jface.preference.PreferencePage;
import org.eclipse.swt.SWT;
import org.eclipse.swt.widgets.Button;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.swt.widgets.Control;
import org.eclipse.swt.widgets.Display;
import org.eclipse.swt.widgets.FileDialog;
import org.eclipse.swt.widgets.Label;
import org.eclipse.swt.widgets.Text;
import org.eclipse.ui.IWorkbench;
import org.eclipse.ui.IWorkbenchPreferencePage;
import sammy.client.Request;
import sammy.client.Sammy;
import sammy.client.SammyException;

/** Holds the path of Python, and tests it. */
public final class SammyPreferencePage extends PreferencePage implements IWorkbenchPreferencePage {
    private Text python;
    private Button test;
    private Text verdict;

    @Override
    public void init(IWorkbench workbench) {
        setDescription("Your own Python with sammy-fide, or the folder of its virtual environment.\n"
                + "If empty, Sammy uses SAMMY_PYTHON, else its built-in Python, else \"sammy\" on the PATH.");
    }

    @Override
    protected Control createContents(Composite parent) {
        Composite form = new Composite(parent, SWT.NONE);
        GridLayoutFactory.fillDefaults().numColumns(4).applyTo(form);
        new Label(form, SWT.NONE).setText("&Python:");
        python = new Text(form, SWT.BORDER);
        python.setText(Settings.STORE.getString(Settings.PYTHON));
        GridDataFactory.fillDefaults().grab(true, false).hint(200, SWT.DEFAULT).applyTo(python);
        button(form, "&Browse...", this::browse);
        test = button(form, "&Test", this::test);
        verdict = new Text(form, SWT.MULTI | SWT.WRAP | SWT.READ_ONLY | SWT.V_SCROLL);
        GridDataFactory.fillDefaults().span(4, 1).grab(true, true).hint(200, 120).applyTo(verdict);
        return form;
    }

    @Override
    protected void performDefaults() {
        python.setText("");
        super.performDefaults();
    }

    @Override
    public boolean performOk() {
        Settings.STORE.setValue(Settings.PYTHON, python.getText().trim());
        try {
            Settings.STORE.save();
            return true;
        } catch (IOException e) {
            setErrorMessage("The setting could not be saved: " + e.getMessage());
            return false;
        }
    }

    private static Button button(Composite parent, String label, Runnable action) {
        Button button = new Button(parent, SWT.PUSH);
        button.setText(label);
        button.addListener(SWT.Selection, event -> action.run());
        return button;
    }

    private void browse() {
        String path = new FileDialog(getShell(), SWT.OPEN).open();
        if (path != null) {
            python.setText(path);
        }
    }

    private void test() {
        Sammy sammy = new Sammy(python.getText());
        Display display = python.getDisplay();
        test.setEnabled(false);
        verdict.setText("Testing...");
        Thread tester = new Thread(() -> {
            String text = verdictOn(sammy);
            if (!display.isDisposed()) {
                display.asyncExec(() -> show(text));
            }
        }, "Sammy test");
        tester.setDaemon(true);
        tester.start();
    }

    private void show(String text) {
        if (!verdict.isDisposed()) {
            verdict.setText(text);
            test.setEnabled(true);
        }
    }

    /** Samples a tiny model, since a gateway can start and still lack the compiled solver. */
    private static String verdictOn(Sammy sammy) {
        try {
            sammy.sample(new Request(Arrays.asList("A", "B"), Collections.emptyList()).timeLimit(Duration.ZERO));
            return "sammy-fide " + sammy.version() + " works.";
        } catch (SammyException | InterruptedException e) {
            return e.getMessage();
        }
    }
}
