package sammy.client;

import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import sammy.client.SammyException.Reason;

/** Cause and cure for a bundled runtime that fails. Its user has installed no Python, and has none to mend. */
final class RuntimeAdvice {
    private static final String MOVE = "name another folder in a line -Dsammy.runtimes=FOLDER at the end of"
            + " eclipse.ini, or in the environment variable SAMMY_RUNTIMES.";
    private static final String OWN_PYTHON = "install Sammy's wheel into a Python of your own, 3.11 or later, and name"
            + " that under Preferences > Sammy, or in the environment variable SAMMY_PYTHON.";
    /** Windows' error 4551, by its number or its English text. A policy may block python.exe, or only a library. */
    private static final Pattern POLICY = Pattern.compile("(error[=:] ?|WinError )4551\\b|Application Control policy");
    private static final String BLOCKED = "Windows blocks it because its files are not signed. Smart App Control makes"
            + " no exception for one program or folder, and Sammy's wheel is not signed either. Turn it off in Windows"
            + " Security > App & browser control, which Windows may not let you undo, or use Sammy on another computer."
            + " If the policy is your organisation's, ask its administrator to allow that folder.";
    private static final Pattern LIBRARY = Pattern.compile("(lib[\\w+-]+\\.so[.\\d]*): cannot open shared object file");

    private RuntimeAdvice() {}

    static SammyException notUnpacked(File folder, IOException fault) {
        String cause = fault instanceof AccessDeniedException ? "no permission for " + fault.getMessage()
                : fault.getMessage() != null ? fault.getMessage() : fault.toString();
        String cure = fault instanceof ZipException || fault instanceof EOFException
                ? "The installed plug-in is damaged: uninstall it, and install it again."
                : "It needs 200 MB in a folder that you may write to. Make room there, or " + MOVE;
        SammyException failure = new SammyException(Reason.PYTHON_MISSING,
                "Sammy's built-in Python could not be unpacked to " + folder + " (" + cause + "). " + cure);
        failure.initCause(fault);
        return failure;
    }

    /** For a program that the system would not run. The numbers are the system's, which Java puts in its message. */
    static SammyException refused(File python, IOException fault) {
        String evidence = String.valueOf(fault.getMessage());
        if (POLICY.matcher(evidence).find()) {
            return failure(python, "\n\n" + evidence, BLOCKED);
        }
        boolean lacksLoader = Pattern.compile("error[=:] ?2\\b").matcher(evidence).find() && python.exists();
        return failure(python, "\n\n" + evidence, lacksLoader
                ? "This system lacks the GNU C library that it is built for. Instead, " + OWN_PYTHON
                : "The system does not let programs in that folder run, or a virus scanner has stopped this one."
                        + " Allow it, or " + MOVE);
    }

    /** For a program that started, and then ended or stayed silent. The evidence is what it printed. */
    static SammyException failed(File python, String evidence) {
        Matcher library = LIBRARY.matcher(evidence);
        String advice;
        if (POLICY.matcher(evidence).find()) {
            advice = BLOCKED;
        } else if (evidence.contains("GLIBC")) {
            advice = "It needs a Linux with glibc 2.35 or later, such as Ubuntu 22.04. On this one, " + OWN_PYTHON;
        } else if (evidence.contains("dyld") || evidence.contains("Symbol not found")) {
            advice = "It needs macOS 15.7 or later. On an earlier one, " + OWN_PYTHON;
        } else if (library.find()) {
            advice = "The system lacks the library " + library.group(1) + ". Install it with your package manager.";
        } else {
            advice = "Its files may be damaged, or held back by a virus scanner. Delete that folder and try again,"
                    + " which unpacks it anew. If that does not help, " + OWN_PYTHON;
        }
        return failure(python, evidence, advice);
    }

    private static SammyException failure(File python, String evidence, String advice) {
        return new SammyException(Reason.PYTHON_MISSING,
                "Sammy's built-in Python in " + python.getParent() + " could not start. " + advice + evidence);
    }
}
