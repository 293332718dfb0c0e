package sammy.internal;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The parts of a request that only the command line and the plug-in set, in the form that the gateway takes. */
public final class Extras {
    private final Map<String, String> fields = new HashMap<>();
    private boolean refusesRepairs;

    /**
     * Names the file that FeatureIDE made the clauses from. Sammy then samples its own reading of that file, and warns
     * where the clauses differ. sammy_fide/gateway/origin.py has the reason and the method.
     *
     * @param format xml, uvl, sxfm or dimacs
     * @param parents for each variable, that of its parent in FeatureIDE's tree, or 0
     * @param abstracts the variables that FeatureIDE takes for abstract
     * @param declared whether to cover what the file declares concrete, rather than the request's features
     */
    public Extras origin(Path file, String format, int[] parents, int[] abstracts, boolean declared) {
        fields.put("origin",
                texts(Arrays.asList(file.toString(), format, numbers(parents), numbers(abstracts), "" + declared)));
        return this;
    }

    /** Takes the given configurations for products that were built, as `sammy update` takes the rows of a plan. */
    public Extras update() {
        fields.put("use", "update");
        return this;
    }

    /** What messages call the given configurations, instead of their numbers. */
    public Extras labels(List<String> names) {
        fields.put("labels", texts(names));
        return this;
    }

    /** Asks for the HTML report. If it cannot be written, the result has a warning. */
    public Extras report(Path file, String heading) {
        fields.put("page", file.toString());
        fields.put("title", heading);
        return this;
    }

    /** The JSON report with the proof of the bound, which a search writes and a check reads. */
    public Extras proof(Path file) {
        fields.put("report", file.toString());
        return this;
    }

    /** Makes an invalid configuration among those to extend fail the run. */
    public Extras refuseRepairs() {
        refusesRepairs = true;
        return this;
    }

    public boolean hasOrigin() {
        return fields.containsKey("origin");
    }

    /** By the names in sammy_fide/gateway/order.py. */
    public Map<String, String> fields() {
        return fields;
    }

    public boolean refusesRepairs() {
        return refusesRepairs;
    }

    private static String texts(List<String> texts) {
        return texts.stream().map(text -> text + '\0').collect(Collectors.joining());
    }

    private static String numbers(int[] numbers) {
        return Arrays.stream(numbers).mapToObj(Integer::toString).collect(Collectors.joining(" "));
    }
}
