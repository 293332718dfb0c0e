package sammy.client;

import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import sammy.client.SammyException.Reason;

/** Works out the command that starts the gateway. */
final class Launcher {
    static final String HOW_TO_CHOOSE = "Name the Python that has sammy-fide in the environment variable SAMMY_PYTHON"
            + " or the system property sammy.python; in Eclipse, under Preferences > Sammy.";
    static final String HOW_TO_INSTALL = "To install it, run \"python -m pip install WHEEL\" with Python 3.11 or later,"
            + " where WHEEL is sammy-fide's wheel for this system, or a checkout.";

    private static final String[] IN_ENVIRONMENT = {"bin/python", "Scripts/python.exe", "python.exe", "python"};

    private Launcher() {}

    static List<String> command(String setting, String property, Map<String, String> environment)
            throws SammyException {
        Host host = new Host(System.getProperties(), environment);
        return command(setting, property, environment, new BundledRuntime(Launcher.class.getClassLoader(), host));
    }

    /** The first of: the setting, the system property, the variable, the bundled runtime, and `sammy` on the PATH. */
    static List<String> command(String setting, String property, Map<String, String> environment,
            BundledRuntime runtime) throws SammyException {
        for (String choice : new String[] {setting, property, environment.get("SAMMY_PYTHON")}) {
            if (choice != null && !choice.trim().isEmpty()) {
                return commandFor(asTyped(choice));
            }
        }
        File bundled = runtime.python();
        if (bundled != null) {
            return commandFor(bundled);
        }
        String path = environment.getOrDefault("PATH", environment.getOrDefault("Path", ""));
        for (String folder : path.split(File.pathSeparator)) {
            File sammy = folder.isEmpty() ? null : firstProgram(new File(folder), "sammy.exe", "sammy");
            if (sammy != null) {
                return commandFor(sammy);
            }
        }
        throw new SammyException(Reason.PYTHON_MISSING, "Sammy was not found: no Python is set, no built-in one for"
                + " this platform is installed, and there is no \"sammy\" on the PATH. " + HOW_TO_INSTALL + " "
                + HOW_TO_CHOOSE);
    }

    /** Takes a Python, the `sammy` command, or the folder of a virtual environment. */
    private static List<String> commandFor(File choice) throws SammyException {
        File program = choice.isDirectory() ? firstProgram(choice, IN_ENVIRONMENT) : choice;
        if (program == null) {
            throw new SammyException(Reason.PYTHON_MISSING, "The folder " + choice + " holds no Python. "
                    + HOW_TO_CHOOSE);
        }
        if (program.getName().toLowerCase(Locale.ROOT).matches("sammy(\\.exe)?")) {
            return Arrays.asList(program.getPath(), "gateway");
        }
        return Arrays.asList(program.getPath(), "-m", "sammy_fide.gateway");
    }

    /** Undoes what a shell would have: the quotes of a copied Windows path, and a leading tilde. */
    static File asTyped(String text) {
        String path = text.trim().replaceFirst("^\"(.*)\"$", "$1");
        return path.startsWith("~/") ? new File(System.getProperty("user.home"), path.substring(2)) : new File(path);
    }

    private static File firstProgram(File folder, String... names) {
        return Arrays.stream(names).map(name -> new File(folder, name))
                .filter(file -> file.isFile() && file.canExecute()).findFirst().orElse(null);
    }
}
