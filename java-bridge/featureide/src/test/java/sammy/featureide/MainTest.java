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
            -t 3                 | 2 | -t 3: Sammy samples pairs only
            -e groups.txt        | 2 | -e: Sammy covers pairs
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

    @Test
    void sigtermWritesTheBestSample() throws Exception {
        Path model = Fixtures.endless(folder);
        Process java = start(SAMMY + "-fm endless.uvl -time 3600");
        try {
            assertTrue(java.inputReader().lines().anyMatch(line -> line.startsWith("Sample size")));
        } finally {
            java.toHandle().destroy();
        }
        assertEquals(143, java.waitFor());
        assertCovers(Fixtures.formula(model).getCNF(), output());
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
        SolutionList list = new SolutionList();
        String text = Files.readString(folder.resolve("out.csv"));
        assertFalse(new ConfigurationListFormat().read(list, text).containsError());
        return list.getSolutions();
    }
}
