package sammy.client;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sammy.internal.Extras;
import sammy.internal.Strengths;

/**
 * A model as clauses, and what is asked of its sample. Variables count from 1, and literals are signed as in DIMACS.
 * Every method copies its arguments, and throws {@link IllegalArgumentException} for one that it cannot use.
 */
public final class Request {
    private static final Duration LONGEST = Duration.ofDays(36_500);

    private final Map<String, Integer> variables = new HashMap<>();
    private final Extras extras;
    private final int numVariables;
    private final String names;
    private final String clauses;
    private String concrete;
    private String given = "";
    private boolean keepGiven;
    private int strength = Strengths.USUAL;
    private int maxSize;
    private Duration timeLimit = Duration.ofSeconds(60);
    private int workers;
    private int seed;

    /** The name at index i belongs to variable i + 1. */
    public Request(List<String> names, List<int[]> clauses) {
        this(names, clauses, new Extras());
    }

    /** For Sammy's own command line and plug-in. Not part of the public interface. */
    public Request(List<String> names, List<int[]> clauses, Extras extras) {
        this.extras = extras;
        numVariables = names.size();
        boolean checked = extras.hasOrigin(); // Then Python finds such faults too, and knows their lines.
        StringBuilder joined = new StringBuilder();
        int variable = 0;
        for (String name : names) {
            variable++;
            require(name != null && (checked || !name.isEmpty()) && name.indexOf('\0') < 0,
                    "variable " + variable + " has no usable name");
            require(variables.put(name, variable) == null || checked, "two variables are named \"" + name + "\"");
            joined.append(name).append('\0');
        }
        this.names = joined.toString();
        this.clauses = encode(clauses);
        concrete(names);
    }

    /** The features whose interactions must be covered. The default is all. */
    public Request concrete(Collection<String> features) {
        StringBuilder joined = new StringBuilder();
        features.stream().map(this::variable).distinct().sorted().forEach(number -> joined.append(number).append(' '));
        concrete = joined.toString();
        return this;
    }

    /** How many features an interaction has a choice for, from 1 to 6. The default is 2, which covers pairs. */
    public Request strength(int t) {
        strength = Strengths.checked(t);
        return this;
    }

    /** Wall time for the whole call; the default is a minute. The first sample is finished even if it takes longer. */
    public Request timeLimit(Duration limit) {
        require(!limit.isNegative(), "the time limit must not be negative");
        timeLimit = limit.compareTo(LONGEST) < 0 ? limit : LONGEST;
        return this;
    }

    /** Covers as many interactions as this many configurations can, given ones included. */
    public Request maxSize(int configurations) {
        require(configurations > 0, "the size limit must be at least 1, not " + configurations);
        maxSize = configurations;
        return this;
    }

    /**
     * Keeps these configurations, first and in this order, and adds as few as possible. Each lists its decided
     * literals. Partial ones are completed, and invalid ones repaired: see {@link Result#getRepaired()}.
     */
    public Request extend(List<int[]> configurations) {
        return given(configurations, true);
    }

    /** Instead of {@link #extend}: starts from these configurations, but changes and drops them freely. */
    public Request resume(List<int[]> configurations) {
        return given(configurations, false);
    }

    /** How many cores to use. The default is all. */
    public Request workers(int count) {
        require(count > 0, "the number of workers must be at least 1, not " + count);
        workers = count;
        return this;
    }

    /** With one worker, a run that ends by proof gives the same sample for the same seed. The default is 0. */
    public Request seed(int value) {
        require(value >= 0, "the seed must not be negative");
        seed = value;
        return this;
    }

    int numVariables() {
        return numVariables;
    }

    void send(Gateway gateway, Duration spent) {
        gateway.put("names", names);
        gateway.put("clauses", clauses);
        gateway.put("concrete", concrete);
        gateway.put("given", given);
        gateway.put("use", !keepGiven ? "resume" : extras.refusesRepairs() ? "insist" : "extend");
        gateway.put("strength", Integer.toString(strength));
        gateway.put("max_size", Integer.toString(maxSize));
        gateway.put("workers", Integer.toString(workers));
        gateway.put("seed", Integer.toString(seed));
        extras.fields().forEach(gateway::put);
        gateway.put("deadline", Long.toString(timeLimit.minus(spent).toMillis()));
    }

    private Request given(List<int[]> configurations, boolean keep) {
        String encoded = encode(configurations);
        for (int[] configuration : configurations) {
            int[] decided = new int[numVariables() + 1];
            for (int literal : configuration) {
                if (decided[Math.abs(literal)] == -literal) {
                    throw new IllegalArgumentException("a configuration holds both " + literal + " and " + -literal);
                }
                decided[Math.abs(literal)] = literal;
            }
        }
        given = encoded;
        keepGiven = keep;
        return this;
    }

    private int variable(String name) {
        require(variables.containsKey(name), "the model has no feature \"" + name + "\"");
        return variables.get(name);
    }

    private String encode(List<int[]> lists) {
        StringBuilder text = new StringBuilder();
        for (int[] literals : lists) {
            for (int literal : literals) {
                if (literal == 0 || literal > numVariables() || literal < -numVariables()) {
                    throw new IllegalArgumentException(
                            "literal " + literal + " belongs to none of the " + numVariables() + " variables");
                }
                text.append(literal).append(' ');
            }
            text.append(',');
        }
        return text.toString();
    }

    private static void require(boolean condition, String complaint) {
        if (!condition) {
            throw new IllegalArgumentException(complaint);
        }
    }
}
