package sammy.eclipse;

import java.net.MalformedURLException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IProject;
import org.eclipse.jface.dialogs.MessageDialog;
import org.eclipse.jface.layout.GridDataFactory;
import org.eclipse.swt.SWT;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.swt.widgets.Control;
import org.eclipse.swt.widgets.Display;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.swt.widgets.Text;
import org.eclipse.ui.IWorkbench;
import org.eclipse.ui.PartInitException;
import org.eclipse.ui.PlatformUI;
import org.eclipse.ui.browser.IWorkbenchBrowserSupport;
import org.eclipse.ui.dialogs.PreferencesUtil;
import org.eclipse.ui.ide.IDE;
import sammy.client.SammyException;

/** The questions and messages around a run. All but {@link #later} are for the UI thread. */
final class Dialogs {
    static final int KEEP_BOTH = 0;
    static final int REPLACE = 1;
    private static final String BROWSER_EDITOR = "org.eclipse.ui.browser.editor";
    private static final int RETRY_MILLISECONDS = 200;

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
        String[] buttons = outcome.proof == null ? new String[] {"OK"} : new String[] {"OK", "&Check Proof"};
        if (openWithDetails("Sample Written", outcome.summary, remarks, kind, buttons) == 1) {
            new CheckJob(outcome.proof).schedule();
        }
    }

    /** Tells how a job has ended. {@code details} may be empty. */
    static void showVerdict(String title, String text, String details, int kind) {
        openWithDetails(title, text, details, kind, "OK");
    }

    static void showFailure(String title, Exception failure, IProject project) {
        String text = Projects.shortened(failure.getMessage(), project);
        String[] buttons = concernsPython(failure) ? new String[] {"Close", "&Preferences..."} : new String[] {"Close"};
        if (open(title, text, MessageDialog.ERROR, buttons) == 1) {
            PreferencesUtil.createPreferenceDialogOn(shell(), Settings.PAGE, null, null).open();
        }
    }

    /** For any thread. Opens a dialog once no modal one is in the way, which would take it along when it closes. */
    static void later(Runnable dialog) {
        Display display = PlatformUI.getWorkbench().getDisplay();
        int modal = SWT.APPLICATION_MODAL | SWT.PRIMARY_MODAL | SWT.SYSTEM_MODAL;
        display.asyncExec(() -> {
            if (Stream.of(display.getShells()).anyMatch(each -> each.isVisible() && (each.getStyle() & modal) != 0)) {
                display.timerExec(RETRY_MILLISECONDS, () -> later(dialog));
            } else {
                dialog.run();
            }
        });
    }

    private static int openWithDetails(String title, String text, String details, int kind, String... buttons) {
        return new MessageDialog(shell(), title, null, literal(text), kind, buttons, 0) {
            @Override
            protected Control createCustomArea(Composite parent) {
                if (details.isEmpty()) {
                    return null;
                }
                Text field = new Text(parent, SWT.BORDER | SWT.MULTI | SWT.WRAP | SWT.READ_ONLY | SWT.V_SCROLL);
                field.setText(details);
                GridDataFactory.fillDefaults().grab(true, true)
                        .hint(convertWidthInCharsToPixels(80), convertHeightInCharsToPixels(7)).applyTo(field);
                return field;
            }
        }.open();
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
