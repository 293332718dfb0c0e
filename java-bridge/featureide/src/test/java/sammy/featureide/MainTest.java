package sammy.featureide;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sammy.featureide.Fixtures.BAKERY;
import static sammy.featureide.Fixtures.assertCovers;

import de.ovgu.featureide.fm.core.analysis.cnf.CNF;
import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.SolutionList;
import de.ovgu.featureide.fm.core.io.csv.ConfigurationListFormat;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command line, in a JVM of its own whose locale knows only ASCII. */
class MainTest {
    private static final String SAMMY = "-a sammy -t 2 -fm model.xml -o out.csv ";
    /** From an older model: other columns, in another order. Row 1 is partial, and row 2 is no longer valid. */
    private static final String LAST_WEEK =
            "Configuration;süß;Roggen;Salz;Mohn\r\n0;+;-;+;+\r\n1;0;+;-;0\r\n2;+;+;-;-\r\n";

    private final CNF cnf = Fixtures.formula(BAKERY).getCNF();
    private final Path folder;

    MainTest(@TempDir Path folder) throws IOException {
        this.folder = folder;
        Files.copy(BAKERY, folder.resolve("model.xml"));
        Files.writeString(folder.resolve("old.csv"), LAST_WEEK);
    }

    @Test
    void theOutputIsFeatureIdesAndCoversAllFeatures() throws Exception {
        assertTrue(run(0, SAMMY).contains("proven minimum"));
        assertCovers(cnf, output());
        assertEquals(new ConfigurationListFormat().write(new SolutionList(cnf.getVariables(), output())),
                Files.readString(folder.resolve("out.csv")));
    }

    @ParameterizedTest
    @CsvSource({"-t 1, 1, single choices", "'', 2, pairs", "-t 3, 3, triples"})
    void theStrengthIsThatOfTOrElseTwo(String flag, int t, String noun) throws Exception {
        assertTrue(run(0, "-a sammy -fm model.xml -o out.csv -time 0 " + flag).contains("feasible " + noun));
        assertEquals(1.0, Fixtures.coverage(cnf, output(), t));
    }

    @Test
    void otherAlgorithmsAreFeatureIdes() throws Exception {
        run(0, "-a yasa -t 2 -m 2 -fm model.xml -o out.csv");
        assertCovers(cnf, output());
    }

    @Test
    void anInitialSampleIsMatchedByNameCompletedAndRepaired() throws Exception {
        String messages = run(0, SAMMY + "-i old.csv -im -time 2");
        assertTrue(messages.contains("lacks: Salz") && messages.contains("Repaired configuration 2"), messages);
        assertCovers(cnf, output());
        assertTrue(cnf.getVariables().convertToString(output().get(0)).containsAll(List.of("süß", "Mohn")));
        assertTrue(cnf.getVariables().convertToString(output().get(1)).contains("Roggen"));
    }

    @ParameterizedTest
    @CsvSource({"-l 4, 4", "-l 4 -i old.csv -im -il, 4", "-l 1 -i old.csv -im, 4", "-l 2 -i old.csv -ir -il, 2"})
    void theLimitCountsInitialConfigurationsOnlyWithIl(String flags, int size) throws Exception {
        assertTrue(run(0, SAMMY + "-time 0 " + flags).contains("partial"));
        assertEquals(size, output().size());
        assertTrue(Fixtures.coverage(cnf, output()) < 1);
    }

    @Test
    void initialConfigurationsAreDroppedOnlyWithIr() throws Exception {
        Files.writeString(folder.resolve("same.csv"), "Configuration;Weizen\n" + "0;+\n".repeat(30));
        run(0, SAMMY + "-i same.csv -time 0");
        assertTrue(output().size() > 30);
        assertTrue(run(0, SAMMY + "-i same.csv -ir").contains("proven minimum"));
        assertCovers(cnf, output());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            -t 7                 | 2 | -t 7: Sammy has the strengths 1 to 6
            -e groups.txt        | 2 | -e: Sammy covers interactions
            -time soon           | 2 | -time needs a number
            -l 0                 | 2 | must be at least 1
            -il                  | 2 | -il needs an initial sample
            -x                   | 2 | unknown argument -x
            -a yasa -time 5      | 2 | -time works only with -a sammy
            -a yassa             | 2 | -a yassa is none of
            -fm absent.xml       | 2 | absent.xml: no such file
            -fm cut.xml          | 2 | cut.xml:
            -a yasa -fm cut.xml  | 2 | cut.xml:
            -o absent/out.csv    | 2 | its folder does not exist
            -o model.xml         | 2 | -o names the model itself
            -i old.csv           | 2 | initial configuration 2 (counting from 0) is invalid
            -i cut.csv           | 2 | cut.csv:5:
            -fm void.xml         | 3 | no valid configuration
            """)
    void aFailureIsNamedAndLosesNothing(String flags, int status, String cause) throws Exception {
        String model = Files.readString(BAKERY);
        Files.writeString(folder.resolve("cut.xml"), model.substring(0, model.length() / 2));
        Files.writeString(folder.resolve("void.xml"), model.replace("</constraints>",
                "<rule><not><var>Teig</var></not></rule></constraints>"));
        Files.writeString(folder.resolve("cut.csv"), LAST_WEEK + "3;+");
        Files.writeString(folder.resolve("out.csv"), "precious");
        String messages = run(status, SAMMY + flags);
        assertTrue(messages.contains(cause), messages);
        assertFalse(messages.contains("\tat "), messages);
        assertEquals("precious", Files.readString(folder.resolve("out.csv")));
        try (Stream<Path> files = Files.list(folder)) {
            assertEquals(6, files.count());
        }
    }

    /** Each file has three features, and the rows that are expected are all that it allows. */
    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            Tea\\n [2]\\n  Milk\\n  Honey\\n  Lemon # ++- +-+ -++ # line 3: Tea needs exactly 2
            Tea\\n [3..4]\\n  Milk\\n  Honey\\n  Lemon # +++ # line 3: Tea needs exactly 3
            Tea {constraints [Milk, !Lemon]}\\n optional\\n  Milk\\n  Honey\\n  Lemon # ++- +-- # line 2: !Lemon
            """)
    void aRuleThatFeatureIdeDropsIsObeyedAndNamed(String tree, String rows, String warning) throws Exception {
        Files.writeString(folder.resolve("tea.uvl"), "features\n " + tree.replace("\\n", "\n ") + "\n");
        String messages = run(0, SAMMY + "-fm tea.uvl");
        assertTrue(messages.contains(warning), messages);
        assertFalse(messages.contains("\tat "), messages);
        assertEquals(Set.of(rows.split(" ")), Files.readAllLines(folder.resolve("out.csv")).stream().skip(1)
                .map(line -> line.replaceAll("[^+-]", "").substring(1)).collect(Collectors.toSet()));
    }

    @Test
    void aModelThatFeatureIdeTightensIsSampledAsItIsWritten() throws Exception {
        Files.writeString(folder.resolve("tea.xml"), """
                <feature_model name="Tea">
                <feature_tree>
                :r Black tea (tea)
                \t:o Extras (extras)
                \t\t:g (two) [2,2]
                \t\t\t: Milk (milk)
                \t\t\t: Honey (honey)
                \t\t\t: Lemon (lemon)
                </feature_tree>
                <constraints>
                </constraints>
                </feature_model>
                """);
        String messages = run(0, SAMMY + "-fm tea.xml");
        assertTrue(messages.contains("FeatureIDE will call 1 of the 4 configurations invalid"), messages);
    }

    @Test
    void featureIdesWarningsAreShownAndLostLogicIsRefused() throws Exception {
        String model = Files.readString(BAKERY);
        Files.writeString(folder.resolve("odd.xml"), model.replace("name=\"Teig\"", "name=\"Teig\" colour=\"red\""));
        assertTrue(run(0, SAMMY + "-fm odd.xml -time 0")
                .matches("(?s).*warning: FeatureIDE: odd.xml:\\d+: .*colour.*"));
        Files.writeString(folder.resolve("nand.xml"), model.replace("</constraints>",
                "<rule><nand><var>Mohn</var><var>Roggen</var></nand></rule></constraints>"));
        assertTrue(run(2, SAMMY + "-fm nand.xml").matches("(?s).*error: nand.xml:\\d+: .*<nand>.*"));
    }

    @Test
    void aSampleThatYasaWouldMisreadGetsAWarningWhoseWayOutWorks() throws Exception {
        Files.writeString(folder.resolve("tea.uvl"), "features\n Tea\n  mandatory\n   Cup\n  optional\n   Milk\n");
        Files.writeString(folder.resolve("ours.csv"), "Configuration;Tea;Cup;Milk\n0;+;+;-\n");
        String yasa = "-a yasa -t 2 -fm tea.uvl -o out.csv -i ";
        String messages = new String(start(yasa + "ours.csv").getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertTrue(messages.contains("will misread"), messages);
        run(0, messages.replaceFirst("(?s).*?genconfig (.*?NEW.csv).*", "$1"));
        assertEquals(List.of("Configuration;Tea;Tea_MANDATORY_0;Cup;Tea_OPTIONAL_0;Milk", "0;+;+;+;+;-"),
                Files.readAllLines(folder.resolve("NEW.csv")));
        assertFalse(run(0, yasa + "NEW.csv").contains("misread"));
    }

    @Test
    void anOutputThatIsBlockedAtTheEndIsKeptNearby() throws Exception {
        Path model = Fixtures.endless(folder);
        Process java = terminatedAfter(() -> Files.createDirectories(folder.resolve("out.csv/in the way")));
        assertTrue(java.inputReader().lines().anyMatch(line -> line.contains("out-new.csv instead")));
        java.waitFor();
        assertCovers(Fixtures.formula(model).getCNF(), rowsOf("out-new.csv"));
    }

    @Test
    void sigtermWritesTheBestSample() throws Exception {
        Path model = Fixtures.endless(folder);
        assertEquals(143, terminatedAfter(() -> null).waitFor());
        assertCovers(Fixtures.formula(model).getCNF(), output());
    }

    /** A run on the endless model, which is sent SIGTERM once it has a sample and the action is done. */
    private Process terminatedAfter(Callable<?> action) throws Exception {
        Process java = start(SAMMY + "-fm endless.uvl -time 3600");
        try {
            assertTrue(java.inputReader().lines().anyMatch(line -> line.startsWith("Sample size")));
            action.call();
        } finally {
            java.toHandle().destroy();
        }
        return java;
    }

    private Process start(String flags) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of(java, "-XX:TieredStopAtLevel=1", "-cp",
                System.getProperty("java.class.path"), Main.class.getName(), "genconfig"));
        command.addAll(List.of(flags.trim().split(" +")));
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
        builder.environment().put("SAMMY_PYTHON", System.getProperty("sammy.python"));
        builder.environment().put("LC_ALL", "C");
        return builder.start();
    }

    private String run(int status, String flags) throws Exception {
        Process java = start(flags);
        String messages = new String(java.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(status, java.waitFor(), messages);
        return messages;
    }

    private List<LiteralSet> output() throws IOException {
        return rowsOf("out.csv");
    }

    private List<LiteralSet> rowsOf(String file) throws IOException {
        SolutionList list = new SolutionList();
        String text = Files.readString(folder.resolve(file));
        assertFalse(new ConfigurationListFormat().read(list, text).containsError());
        return list.getSolutions();
    }
}
