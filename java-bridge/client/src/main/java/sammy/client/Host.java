package sammy.client;

import java.io.File;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;

/** The computer, as far as the choice and the place of a bundled runtime depend on it. */
final class Host {
    private final Properties properties;
    private final Map<String, String> environment;

    Host(Properties properties, Map<String, String> environment) {
        this.properties = properties;
        this.environment = environment;
    }

    /** System and CPU in Eclipse's words, such as win32.x86_64. */
    String platform() {
        String cpu = properties.getProperty("os.arch");
        return system() + "." + (cpu.equals("amd64") ? "x86_64" : cpu);
    }

    boolean isWindows() {
        return system().equals("win32");
    }

    /** Where runtimes are unpacked: the user's cache, which all Eclipses share and which needs no special rights. */
    File runtimes() {
        File named = folder(properties.getProperty("sammy.runtimes", environment.get("SAMMY_RUNTIMES")));
        if (named != null) {
            return named;
        }
        String usual = isWindows() ? "AppData/Local" : system().equals("macosx") ? "Library/Caches" : ".cache";
        File cache = folder(environment.get(isWindows() ? "LOCALAPPDATA" : "XDG_CACHE_HOME"));
        return new File(cache != null ? cache : new File(properties.getProperty("user.home"), usual), "sammy-fide");
    }

    private String system() {
        String name = properties.getProperty("os.name").toLowerCase(Locale.ROOT);
        return name.startsWith("windows") ? "win32" : name.startsWith("mac") ? "macosx" : name;
    }

    private static File folder(String setting) {
        return setting == null || setting.trim().isEmpty() ? null : Launcher.asTyped(setting).getAbsoluteFile();
    }
}
