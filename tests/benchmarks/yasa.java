import de.ovgu.featureide.fm.core.analysis.cnf.CNF;
import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.Variables;
import de.ovgu.featureide.fm.core.analysis.cnf.generator.configuration.twise.TWiseConfigurationGenerator;
import de.ovgu.featureide.fm.core.job.monitor.NullMonitor;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One iteration of YASA over the first variables of a plain DIMACS file. Arguments: file, concrete variables, size limit.
 * Prints "started", then the seconds that sampling took, then each configuration's literals.
 */
final class Yasa {
    public static void main(String[] arguments) throws Exception {
        List<String> lines = Files.readAllLines(Paths.get(arguments[0]));
        List<String> names = new ArrayList<>();
        for (int v = 1; v <= Integer.parseInt(lines.get(0).split(" ")[2]); v++) {
            names.add("v" + v);
        }
        CNF cnf = new CNF(new Variables(names));
        for (String line : lines.subList(1, lines.size())) {
            cnf.addClause(new LiteralSet(
                    Arrays.stream(line.split(" ")).mapToInt(Integer::parseInt).filter(x -> x != 0).toArray()));
        }
        List<String> concrete = names.subList(0, Integer.parseInt(arguments[1]));
        System.out.println("started");
        long started = System.nanoTime();
        TWiseConfigurationGenerator yasa = new TWiseConfigurationGenerator(cnf,
                TWiseConfigurationGenerator.convertLiterals(cnf.getVariables().convertToLiterals(concrete, true, true)),
                2, Integer.parseInt(arguments[2]));
        yasa.setIterations(1);
        List<LiteralSet> sample = yasa.execute(new NullMonitor<>());
        System.out.println((System.nanoTime() - started) / 1e9);
        for (LiteralSet row : sample) {
            System.out.println(Arrays.toString(row.getLiterals()));
        }
        System.exit(0);
    }
}
