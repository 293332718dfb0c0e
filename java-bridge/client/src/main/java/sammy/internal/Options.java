package sammy.internal;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The flags of genconfig. A wrong one is an {@link IllegalArgumentException} that names it. */
public final class Options {
    private static final List<String> WITH_VALUE =
            Arrays.asList("-a", "-fm", "-o", "-t", "-l", "-m", "-e", "-i", "-time");
    private static final List<String> SWITCHES = Arrays.asList("-im", "-ir", "-il");
    private static final List<String> ALGORITHMS =
            Arrays.asList("sammy", "yasa", "incling", "icpl", "chvatal", "random", "all");

    private final Map<String, String> values = new LinkedHashMap<>();

    public Options(List<String> arguments) {
        for (Iterator<String> rest = arguments.iterator(); rest.hasNext();) {
            String flag = rest.next();
            if (SWITCHES.contains(flag)) {
                values.put(flag, null);
            } else {
                refuseIf(!WITH_VALUE.contains(flag), "unknown argument " + flag + "; see --help");
                refuseIf(!rest.hasNext(), flag + " needs a value");
                values.put(flag, rest.next());
            }
        }
        refuseIf(!has("-a"), "-a is missing: name an algorithm, such as -a sammy");
        refuseIf(!has("-fm"), "-fm is missing: name a feature model");
        refuseIf(!has("-o"), "-o is missing: name the CSV file to write");
        refuseIf(!ALGORITHMS.contains(algorithm()), "-a " + values.get("-a") + " is none of " + ALGORITHMS);
        number("-t", 0);
        number("-l", 0);
        number("-m", 0);
        if (isSammy()) {
            refuseIf(!Strengths.has(strength()),
                    "-t " + values.get("-t") + ": Sammy has the strengths " + Strengths.RANGE);
            refuseIf(has("-e"), "-e: Sammy covers interactions of features, not expressions. Use -a yasa");
            for (String flag : SWITCHES) {
                refuseIf(has(flag) && !has("-i"), flag + " needs an initial sample, given with -i");
            }
            timeLimit();
        } else {
            refuseIf(has("-time"), "-time works only with -a sammy");
        }
    }

    public boolean isSammy() {
        return algorithm().equals("sammy");
    }

    public String algorithm() {
        return values.get("-a").toLowerCase(Locale.ROOT);
    }

    public boolean has(String flag) {
        return values.containsKey(flag);
    }

    public Path path(String flag) {
        return Paths.get(values.get(flag));
    }

    public int number(String flag, int fallback) {
        if (!has(flag)) {
            return fallback;
        }
        String text = values.get(flag);
        refuseIf(!text.matches("\\d{1,10}") || Long.parseLong(text) > Integer.MAX_VALUE,
                flag + " needs a whole number from 0, not " + text);
        return Integer.parseInt(text);
    }

    /** Sammy's default is pairs, where FeatureIDE's own algorithms have 1. */
    public int strength() {
        return number("-t", Strengths.USUAL);
    }

    public Duration timeLimit() {
        String text = values.getOrDefault("-time", "60");
        refuseIf(!text.matches("\\d{1,12}(\\.\\d*)?|\\.\\d+"), "-time needs a number of seconds from 0, not " + text);
        return Duration.ofMillis(new BigDecimal(text).movePointRight(3).longValue());
    }

    /** The same command line, but writing to another file. */
    public List<String> withOutput(Path output) {
        List<String> arguments = new ArrayList<>();
        values.forEach((flag, value) -> {
            arguments.add(flag);
            if (value != null) {
                arguments.add(flag.equals("-o") ? output.toString() : value);
            }
        });
        return arguments;
    }

    private static void refuseIf(boolean wrong, String complaint) {
        if (wrong) {
            throw new IllegalArgumentException(complaint);
        }
    }
}
