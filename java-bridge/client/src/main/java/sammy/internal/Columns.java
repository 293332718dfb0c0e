package sammy.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * FeatureIDE's genconfig matches the columns of -i by position. A sample from {@code sammy sample} lacks the features
 * that FeatureIDE adds to a model, so from the first of those on, every column would stand for another feature.
 */
public final class Columns {
    private Columns() {}

    /** A warning, unless the sample's header has exactly these features. An unreadable file is left to FeatureIDE. */
    public static Optional<String> misreading(Path sample, Path model, List<String> features) {
        String header;
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(Files.newInputStream(sample), UTF_8))) {
            header = lines.readLine();
        } catch (IOException e) {
            return Optional.empty();
        }
        List<String> cells = Arrays.asList((header == null ? "" : header).split(";"));
        List<String> columns = cells.subList(Math.min(1, cells.size()), cells.size());
        if (header == null || columns.equals(features)) {
            return Optional.empty();
        }
        int same = 0;
        while (same < Math.min(columns.size(), features.size()) && columns.get(same).equals(features.get(same))) {
            same++;
        }
        String found = same < columns.size() ? "has \"" + columns.get(same) + "\"" : "ends";
        String expected = same < features.size() ? "\"" + features.get(same) + "\"" : "no more";
        return Optional.of(sample + ":1: FeatureIDE matches columns by position, and will misread this sample: it "
                + found + " where FeatureIDE expects " + expected + ". This matches them by name, and writes the same"
                + " configurations in FeatureIDE's columns: genconfig -a sammy -fm " + model + " -i " + sample
                + " -l 0 -time 0 -o NEW.csv");
    }
}
