package sammy.eclipse;

import java.net.MalformedURLException;
import java.util.List;
import java.util.Locale;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.jface.dialogs.MessageDialog;
import org.eclipse.jface.layout.GridDataFactory;
import org.eclipse.swt.SWT;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.swt.widgets.Control;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.swt.widgets.Text;
import org.eclipse.ui.IWorkbench;
import org.eclipse.ui.PartInitException;
import org.eclipse.ui.PlatformUI;
import org.eclipse.ui.browser.IWorkbenchBrowserSupport;
import org.eclipse.ui.dialogs.PreferencesUtil;
import org.eclipse.ui.ide.IDE;
import sammy.client.SammyException;

/** The questions and messages around a run. All are for the UI thread. */
final class Dialogs {
    static final int KEEP_BOTH = 0;
    static final int REPLACE = 1;
    private static final String BROWSER_EDITOR = "org.eclipse.ui.browser.editor";

    private Dialogs() {}

    /** Gives {@link #KEEP_BOTH}, {@link #REPLACE}, or something else to cancel. */
    static int askAboutEarlierSample(IFolder folder, List<String> files) {
        String question = Projects.nameOf(folder) + " holds an earlier sample: " + files.get(0)
                + (files.size() == 1 ? "" : " and " + (files.size() - 1) + " more")
                + ". Replace it once the new one is ready? Replaced files stay in the local history.";
        return open("Earlier Sample", question, MessageDialog.QUESTION, "&Keep Both", "&Replace", "Cancel");
    }

    /** The folder that the user chooses, or null to discard the sample. Closing the dialog loses nothing. */
    static IFolder askAboutManyFiles(IFolder parsed, IFolder own, int files, long megabytes) {
        String memory = megabytes < 10 ? "" : String.format(Locale.ROOT, " and takes about %,d MB", megabytes);
        String question = String.format(Locale.ROOT, "The sample has %,d files. FeatureIDE keeps every file in %s"
                + " parsed, which slows down the whole workspace%s.\n\nIn %s they cost nothing.",
                files, Projects.nameOf(parsed), memory, Projects.nameOf(own));
        int answer = open("Many Configurations", question, MessageDialog.WARNING, "Use the &Sample Folder",
                "Write &Anyway", "&Discard");
        return answer == 1 ? parsed : answer == 2 ? null : own;
    }

    static void showOutcome(Outcome outcome) {
        String remarks = (outcome.remarks + (outcome.report == null ? "" : openReport(outcome.report))).trim();
        int kind = remarks.contains("warning: ") ? MessageDialog.WARNING : MessageDialog.INFORMATION;
        new MessageDialog(shell(), "Sample Written", null, literal(outcome.summary), kind, new String[] {"OK"}, 0) {
            @Override
            protected Control createCustomArea(Composite parent) {
                if (remarks.isEmpty()) {
                    return null;
                }
                Text text = new Text(parent, SWT.BORDER | SWT.MULTI | SWT.WRAP | SWT.READ_ONLY | SWT.V_SCROLL);
                text.setText(remarks);
                GridDataFactory.fillDefaults().grab(true, true)
                        .hint(convertWidthInCharsToPixels(80), convertHeightInCharsToPixels(7)).applyTo(text);
                return text;
            }
        }.open();
    }

    static void showFailure(Exception failure, IFile model) {
        String text = Projects.shortened(failure.getMessage(), model.getProject());
        String[] buttons = concernsPython(failure) ? new String[] {"Close", "&Preferences..."} : new String[] {"Close"};
        if (open("Sampling Failed", text, MessageDialog.ERROR, buttons) == 1) {
            PreferencesUtil.createPreferenceDialogOn(shell(), Settings.PAGE, null, null).open();
        }
    }

    /** In an editor, or in the system's browser if Eclipse has none of its own. Returns a warning, or nothing. */
    private static String openReport(IFile report) {
        IWorkbench workbench = PlatformUI.getWorkbench();
        IWorkbenchBrowserSupport browsers = workbench.getBrowserSupport();
        try {
            // Asking for a browser "as editor" would not do: Eclipse's default preference overrules that.
            if (browsers.isInternalWebBrowserAvailable() && workbench.getActiveWorkbenchWindow() != null) {
                IDE.openEditor(workbench.getActiveWorkbenchWindow().getActivePage(), report, BROWSER_EDITOR);
            } else {
                browsers.getExternalBrowser().openURL(Projects.pathOf(report).toUri().toURL());
            }
            return "";
        } catch (PartInitException | MalformedURLException e) {
            return "\nwarning: Eclipse has no browser to show " + Projects.nameOf(report) + " in: " + e.getMessage();
        }
    }

    private static boolean concernsPython(Exception failure) {
        SammyException.Reason reason =
                failure instanceof SammyException ? ((SammyException) failure).getReason() : null;
        return reason == SammyException.Reason.PYTHON_MISSING || reason == SammyException.Reason.PACKAGE_MISSING
                || reason == SammyException.Reason.VERSION_MISMATCH;
    }

    private static int open(String title, String text, int kind, String... buttons) {
        return new MessageDialog(shell(), title, null, literal(text), kind, buttons, 0).open();
    }

    /** A single ampersand would mark a mnemonic. */
    private static String literal(String text) {
        return text.replace("&", "&&");
    }

    private static Shell shell() {
        return PlatformUI.getWorkbench().getModalDialogShellProvider().getShell();
    }
}
