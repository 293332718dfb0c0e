package sammy.eclipse;

import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A list of bundles with the driver among them, and a configuration and a workspace of its own to start them in. */
final class Installation {
    private static final String FRAMEWORK = "org.eclipse.osgi";
    private static final String FEATUREIDE = "de.ovgu.featureide.fm.core";
    private static final String BUNDLE_LIST = "configuration/org.eclipse.equinox.simpleconfigurator/bundles.info";
    /** Libraries that Eclipse repackages as bundles, but that Maven serves as they are. */
    private static final Pattern PLAIN_JAR = Pattern.compile(
            "(batik-(?:css|util|constants|i18n)|xmlgraphics-commons|xml-apis-ext|commons-jxpath)-([\\d.]+)\\.jar");
    private static final Set<String> STARTED_EARLY = Set.of("org.apache.felix.scr", "org.eclipse.equinox.common",
            "org.eclipse.equinox.event", "org.eclipse.core.runtime");

    private final Path home;
    private final Map<String, Path> bundles = new TreeMap<>();

    private Installation(Path home) throws IOException {
        this.home = home;
        addDriver();
    }

    /** The plug-in from dist/ in the Eclipse that FEATUREIDE_LIB named, or else in a bare workbench from Maven. */
    static Installation withBuiltPlugin(Path home) throws IOException {
        Path named = Path.of(System.getProperty("featureide.lib"), "bundles", "installation.txt");
        Installation installation = Files.exists(named) ? of(Path.of(Files.readString(named)), home) : bare(home);
        installation.bundles.keySet().removeIf(key -> key.startsWith("sammy.eclipse"));
        installation.bundles.put("sammy.eclipse", Path.of(System.getProperty("sammy.bundle")));
        return installation;
    }

    /** What is installed in an Eclipse, which is only read. Its update machinery would write there, and is left out. */
    static Installation of(Path eclipse, Path home) throws IOException {
        Installation installation = new Installation(home);
        for (String line : Files.readAllLines(eclipse.resolve(BUNDLE_LIST))) {
            String[] fields = line.split(",");
            if (!line.startsWith("#") && !fields[0].matches(".*\\.(reconciler\\.dropins|oomph\\..*)")) {
                String key = installation.bundles.containsKey(fields[0]) ? fields[0] + "_" + fields[1] : fields[0];
                installation.bundles.put(key, eclipse.resolve(URI.create(fields[2]).getPath()).normalize());
            }
        }
        return installation;
    }

    private static Installation bare(Path home) throws IOException {
        Installation installation = new Installation(home);
        installation.addClassPath();
        return installation;
    }

    Path home() {
        return home;
    }

    private void addClassPath() throws IOException {
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            Path jar = Path.of(entry);
            Matcher plain = PLAIN_JAR.matcher(jar.getFileName().toString());
            String name = entry.endsWith(".jar") ? symbolicName(jar) : null;
            if (plain.matches()) {
                wrap("org.apache." + plain.group(1).replace('-', '.'), plain.group(2), List.of(jar));
            } else if (name != null
                    && !name.matches("junit.*|org.opentest4j|org.apiguardian.*|.*featureide.(core|.*ui)")) {
                bundles.put(name, jar);
            }
        }
        if (!bundles.containsKey(FEATUREIDE)) { // It was the library jar, not the bundle from an installation.
            Path lib = Path.of(System.getProperty("featureide.lib"));
            wrap(FEATUREIDE, "3.12.0",
                    Stream.of("featureide.jar", "sat4j.jar", "antlr.jar", "uvl-parser.jar").map(lib::resolve).toList());
        }
    }

    List<String> command(List<String> javaOptions) throws IOException {
        Properties configuration = new Properties();
        configuration.put("eclipse.application", "org.eclipse.ui.ide.workbench");
        configuration.put("osgi.bundles.defaultStartLevel", "4");
        configuration.put("osgi.bundles", bundles.keySet().stream().filter(name -> !name.equals(FRAMEWORK))
                .map(name -> "reference:file:" + bundles.get(name) + (STARTED_EARLY.contains(name) ? "@2:start" : ""))
                .collect(Collectors.joining(",")));
        Path area = Files.createDirectories(home.resolve("configuration"));
        try (Writer out = Files.newBufferedWriter(area.resolve("config.ini"))) {
            configuration.store(out, null);
        }
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(
                List.of(java, "-XX:TieredStopAtLevel=1", "-Duser.home=" + home, "-Dosgi.install.area=" + home));
        // As Eclipse's launcher does; config.ini is read too late for these. The Java compiler needs them.
        command.addAll(List.of("-Dosgi.compatibility.bootdelegation=true", "-Dosgi.parentClassloader=ext"));
        if (Runtime.version().feature() < 24) { // As eclipse.ini does. FeatureIDE's test runner needs it.
            command.add("-Djava.security.manager=allow");
        }
        command.addAll(javaOptions);
        command.addAll(List.of("-cp", bundles.get(FRAMEWORK).toString(),
                "org.eclipse.core.runtime.adaptor.EclipseStarter",
                "-configuration", area.toString(), "-data", home.resolve("workspace").toString(), "-consoleLog"));
        return command;
    }

    private void addDriver() throws IOException {
        Path bundle = addBundle("sammy.driver", "1.0",
                "Require-Bundle: org.eclipse.core.runtime,org.eclipse.core.resources,org.eclipse.ui,\n"
                        + " org.eclipse.ui.ide," + FEATUREIDE);
        Files.createSymbolicLink(bundle.resolve("sammy"), Path.of("target", "test-classes", "sammy").toAbsolutePath());
        Files.writeString(bundle.resolve("plugin.xml"), """
                <plugin>
                  <extension point="org.eclipse.ui.startup"><startup class="sammy.eclipse.driver.Driver"/></extension>
                </plugin>
                """);
    }

    /** Gives jars the manifest that OSGi needs. The bundle exports every package of the first. */
    private void wrap(String name, String version, List<Path> jars) throws IOException {
        String packages;
        try (JarFile jar = new JarFile(jars.get(0).toFile())) {
            packages = jar.stream().map(JarEntry::getName).filter(file -> file.matches(".+/.+\\.class"))
                    .map(file -> file.substring(0, file.lastIndexOf('/')).replace('/', '.') + ";version=" + version)
                    .distinct().collect(Collectors.joining(",\n "));
        }
        addBundle(name, version, "DynamicImport-Package: *\nExport-Package: " + packages + "\nBundle-ClassPath: "
                + jars.stream().map(jar -> "external:" + jar).collect(Collectors.joining(",\n ")));
    }

    private Path addBundle(String name, String version, String headers) throws IOException {
        Path bundle = home.resolve(name);
        Files.writeString(Files.createDirectories(bundle.resolve("META-INF")).resolve("MANIFEST.MF"), """
                Manifest-Version: 1.0
                Bundle-ManifestVersion: 2
                Bundle-SymbolicName: %s;singleton:=true
                Bundle-Version: %s
                %s
                """.formatted(name, version, headers));
        bundles.put(name, bundle);
        return bundle;
    }

    private static String symbolicName(Path path) throws IOException {
        try (JarFile jar = new JarFile(path.toFile(), false)) {
            String name = jar.getManifest() == null ? null
                    : jar.getManifest().getMainAttributes().getValue("Bundle-SymbolicName");
            return name == null ? null : name.split(";")[0].trim();
        }
    }
}
