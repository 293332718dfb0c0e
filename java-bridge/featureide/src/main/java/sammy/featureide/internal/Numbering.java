package sammy.featureide.internal;

import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet.Order;
import de.ovgu.featureide.fm.core.analysis.cnf.SlicedVariables;
import de.ovgu.featureide.fm.core.analysis.cnf.Variables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Translates literals. A sliced CNF keeps the numbers of the whole model, while Sammy needs them without gaps. */
public final class Numbering {
    private final Variables variables;

    public Numbering(Variables variables) {
        this.variables = variables;
    }

    public List<String> names() {
        String[] names = variables.getNames();
        return names.length == 0 ? Collections.emptyList() : Arrays.asList(names).subList(1, names.length);
    }

    /** Leaves out zeros, which stand for undecided features. */
    public int[] toSammy(LiteralSet literals) {
        return Arrays.stream(literals.getLiterals()).filter(literal -> literal != 0).map(this::toSammy).toArray();
    }

    public List<int[]> toSammy(List<LiteralSet> sets) {
        List<int[]> converted = new ArrayList<>(sets.size());
        sets.forEach(literals -> converted.add(toSammy(literals)));
        return converted;
    }

    public LiteralSet toFeatureIde(int[] configuration) {
        if (variables instanceof SlicedVariables) {
            return new LiteralSet(variables.convertToOriginal(configuration)); // With gaps, INDEX order would lie.
        }
        return new LiteralSet(configuration, Order.INDEX, false);
    }

    private int toSammy(int literal) {
        int converted = Math.abs(literal) <= variables.maxVariableID() ? variables.convertToInternal(literal) : 0;
        if (converted == 0) {
            throw new IllegalArgumentException("literal " + literal + " belongs to no variable of the CNF");
        }
        return converted;
    }
}
