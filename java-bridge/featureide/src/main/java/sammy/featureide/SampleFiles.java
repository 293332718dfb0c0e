package sammy.featureide;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.SolutionList;
import de.ovgu.featureide.fm.core.analysis.cnf.Variables;
import de.ovgu.featureide.fm.core.io.ProblemList;
import de.ovgu.featureide.fm.core.io.csv.ConfigurationListFormat;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import sammy.client.Result;
import sammy.client.SammyException;
import sammy.client.SammyException.Reason;
import sammy.featureide.internal.Numbering;

/** FeatureIDE's CSV list of configurations. */
final class SampleFiles {
    private SampleFiles() {}

    /** Matches columns by name, where FeatureIDE goes by position, so that a sample survives changes to the model. */
    static List<int[]> read(Path path, Variables model, Consumer<String> warn) throws SammyException, IOException {
        SolutionList file = parse(path);
        Variables columns = file.getVariables();
        List<String> unknown = new Numbering(columns).names().stream().filter(name -> model.getVariable(name) == 0)
                .collect(Collectors.toList());
        if (unknown.size() == columns.size()) {
            throw new SammyException(Reason.BAD_INPUT, path + ":1: no column names a feature of the model. If this is a"
                    + " sample in another layout, \"sammy convert\" turns it into FeatureIDE's");
        }
        if (!unknown.isEmpty()) {
            warn.accept(path + ": ignoring features that the model lacks: " + String.join(", ", unknown));
        }
        List<int[]> rows = new ArrayList<>();
        for (LiteralSet row : file.getSolutions()) {
            rows.add(Arrays.stream(row.getLiterals())
                    .map(literal -> model.getVariable(columns.getName(literal), literal > 0))
                    .filter(literal -> literal != 0).toArray());
        }
        return rows;
    }

    /** The format has no quoting. */
    static void refuseUnwritableNames(Variables model) throws SammyException {
        for (String name : new Numbering(model).names()) {
            if (name.contains(";") || name.contains("\n") || name.contains("\r")) {
                throw new SammyException(Reason.BAD_INPUT, "the feature \"" + name + "\" has a semicolon or line break"
                        + " in its name, which FeatureIDE's CSV cannot hold. Rename it");
            }
        }
    }

    /** Writes row by row: FeatureIDE's writer builds one string, which the largest samples would overflow. */
    static void write(Path path, List<String> names, Result rows) throws IOException {
        try (Writer out = Files.newBufferedWriter(path, UTF_8)) {
            out.write("Configuration;" + String.join(";", names) + "\n");
            char[] cells = new char[2 * names.size()];
            Arrays.fill(cells, ';');
            for (int row = 0; row < rows.size(); row++) {
                for (int literal : rows.getConfiguration(row)) {
                    cells[2 * Math.abs(literal) - 1] = literal > 0 ? '+' : '-';
                }
                out.append(Integer.toString(row)).write(cells);
                out.write('\n');
            }
        }
    }

    private static SolutionList parse(Path path) throws SammyException, IOException {
        if (!Files.isRegularFile(path)) {
            throw new SammyException(Reason.BAD_INPUT, path + ": no such file");
        }
        String text;
        try {
            text = String.join("\n", Files.readAllLines(path, UTF_8)); // FeatureIDE's reader takes no CRLF.
        } catch (CharacterCodingException e) {
            throw new SammyException(Reason.BAD_INPUT, path + ": not UTF-8. \"sammy convert\" rewrites it");
        }
        SolutionList file = new SolutionList();
        ProblemList problems = new ConfigurationListFormat().read(file, text);
        if (problems.containsError()) {
            throw new SammyException(Reason.BAD_INPUT, path + ":" + (file.getVariables() == null ? 1
                    : file.getSolutions().size() + 2) + ": " + problems.getErrors().get(0).getMessage());
        }
        return file;
    }
}
