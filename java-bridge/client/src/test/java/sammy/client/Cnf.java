package sammy.client;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** A model for tests, which checks samples by brute force. */
record Cnf(List<String> names, List<int[]> clauses) {
    /** Thirty choices of six: nobody knows the smallest sample, so the search never ends by proof. */
    static Cnf endless() {
        List<int[]> clauses = new ArrayList<>();
        for (int first = 1; first <= 180; first += 6) {
            clauses.add(IntStream.range(first, first + 6).toArray());
            for (int one = first; one < first + 6; one++) {
                for (int other = first; other < one; other++) {
                    clauses.add(new int[] {-one, -other});
                }
            }
        }
        return new Cnf(IntStream.rangeClosed(1, 180).mapToObj(variable -> "F" + variable).toList(), clauses);
    }

    static Set<List<Integer>> pairsOf(List<int[]> rows) {
        Set<List<Integer>> pairs = new HashSet<>();
        for (int[] row : rows) {
            for (int second = 0; second < row.length; second++) {
                for (int first = 0; first < second; first++) {
                    pairs.add(List.of(row[first], row[second]));
                }
            }
        }
        return pairs;
    }

    Request request() {
        return new Request(names, clauses);
    }

    Set<List<Integer>> feasiblePairs() {
        return pairsOf(IntStream.range(0, 1 << names.size()).mapToObj(bits -> IntStream.range(0, names.size())
                .map(i -> (bits >> i & 1) == 1 ? i + 1 : -(i + 1)).toArray()).filter(this::allows).toList());
    }

    List<int[]> validRows(Result result) {
        List<int[]> rows = IntStream.range(0, result.size()).mapToObj(result::getConfiguration).toList();
        assertTrue(rows.stream().allMatch(this::allows), "a configuration is invalid");
        return rows;
    }

    void assertCoveredBy(Result result) {
        assertEquals(feasiblePairs(), pairsOf(validRows(result)));
    }

    private boolean allows(int[] row) {
        return clauses.stream()
                .allMatch(clause -> IntStream.of(clause).anyMatch(literal -> row[Math.abs(literal) - 1] == literal));
    }
}
