package sammy.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sammy.client.Request;

/** A project's configurations, as the rows that a sample must keep. */
public final class KeptConfigurations {
    private final List<String> features;
    private final Set<String> known;
    private final Set<String> concrete;
    private final List<int[]> rows = new ArrayList<>();
    private final List<String> files = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    public KeptConfigurations(List<String> features, Collection<String> concrete) {
        this.features = features;
        known = new HashSet<>(features);
        this.concrete = new HashSet<>(concrete);
    }

    /**
     * Takes a configuration as FeatureIDE builds it: without every concrete feature that is not selected. An abstract
     * one that is not selected stays open, since some formats do not store those at all.
     */
    public void add(String file, Set<String> selected) {
        add(file, selected, Collections.emptySet());
    }

    /** Like {@link #add(String, Set)}, but an abstract feature among the {@code unselected} is decided too. */
    public void add(String file, Set<String> selected, Set<String> unselected) {
        if (!selected.isEmpty() && Collections.disjoint(known, selected)) {
            warnings.add(file + " is left out: it selects no feature of this model");
            return;
        }
        String unknown =
                selected.stream().filter(name -> !known.contains(name)).sorted().collect(Collectors.joining(", "));
        if (!unknown.isEmpty()) {
            warnings.add(file + " selects features that the model lacks: " + unknown);
        }
        files.add(file);
        Predicate<String> isOff = name -> concrete.contains(name) || unselected.contains(name);
        rows.add(IntStream.range(0, features.size())
                .map(i -> selected.contains(features.get(i)) ? i + 1 : isOff.test(features.get(i)) ? -i - 1 : 0)
                .filter(literal -> literal != 0).toArray());
    }

    public void addTo(Request request, Extras extras) {
        request.extend(rows);
        extras.update().labels(files);
    }

    public int size() {
        return rows.size();
    }

    public List<String> warnings() {
        return warnings;
    }

    /** The rows of a result that no file holds yet: the repaired ones, and those after the kept. */
    public int[] newRows(int sampleSize, List<Integer> repaired) {
        return IntStream.range(0, sampleSize).filter(row -> row >= size() || repaired.contains(row)).toArray();
    }

    /** The file of each row of a result: that of {@code names} for the {@code written} rows, and else the kept one. */
    public List<String> filesOf(int sampleSize, int[] written, List<String> names) {
        return IntStream.range(0, sampleSize).mapToObj(row -> {
            int index = Arrays.binarySearch(written, row);
            return index >= 0 ? names.get(index) : files.get(row);
        }).collect(Collectors.toList());
    }
}
