package sammy.client;

import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/** A sample of valid, complete configurations, and how close it is to the minimum. */
public final class Result {
    private final int numVariables;
    private final List<BitSet> rows;
    private final int lowerBound;
    private final long feasible;
    private final long covered;
    private final List<Integer> repaired;
    private final List<String> warnings;
    private final String text;

    Result(int numVariables, List<BitSet> rows, int lowerBound, long feasible, long covered, List<Integer> repaired,
            List<String> warnings, String text) {
        this.numVariables = numVariables;
        this.rows = rows;
        this.lowerBound = lowerBound;
        this.feasible = feasible;
        this.covered = covered;
        this.repaired = Collections.unmodifiableList(repaired);
        this.warnings = Collections.unmodifiableList(warnings);
        this.text = text;
    }

    /** The number of configurations. */
    public int size() {
        return rows.size();
    }

    /** A new array that holds i + 1 at index i if that variable is selected, and -(i + 1) if not. */
    public int[] getConfiguration(int index) {
        BitSet selected = rows.get(index);
        int[] literals = new int[numVariables];
        for (int i = 0; i < numVariables; i++) {
            literals[i] = selected.get(i) ? i + 1 : -(i + 1);
        }
        return literals;
    }

    /** No sample of the model that covers every interaction is smaller than this. */
    public int getLowerBound() {
        return lowerBound;
    }

    /** The number of interactions that some valid configuration holds, or {@link Long#MAX_VALUE} if more. */
    public long getFeasibleInteractions() {
        return feasible;
    }

    /** The number of interactions that the sample holds. Only a size limit makes it less than the feasible ones. */
    public long getCoveredInteractions() {
        return covered;
    }

    /** Whether the sample covers every interaction and is proven to be a smallest one. */
    public boolean isOptimal() {
        return covered == feasible && size() == lowerBound;
    }

    /** The indices of the given configurations that were invalid and had to be changed. */
    public List<Integer> getRepaired() {
        return repaired;
    }

    /** What went wrong without spoiling the result, such as a part of the search that failed. Show them to the user. */
    public List<String> getWarnings() {
        return warnings;
    }

    /** For the user: the warnings, a line on each repair, and in the last line the verdict. */
    @Override
    public String toString() {
        return warnings.stream().map(warning -> "warning: " + warning + "\n").collect(Collectors.joining()) + text;
    }
}
