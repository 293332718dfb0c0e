package sammy.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The files that a report speaks of. Python writes the reports before the sample has its folder and its numbers, so
 * the names are put in afterwards: into the page's empty list of labels, and into the JSON report as keys of their own.
 */
public final class ReportFiles {
    private static final String NO_LABELS = "{\"labels\":[]";
    private static final String DECLARED = "declared";
    /** A JSON string. Inside one a quotation mark is escaped, so no feature's name is taken for a key. */
    private static final String TEXT = "\"((?:[^\"\\\\]++|\\\\.)*+)\"";
    private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|(.))");

    /** The model's path in its project. */
    public final String model;
    /** Which features were covered, as for `sammy sample --concrete`. */
    public final String concrete;
    /** For each configuration, its file's path from the report's folder. */
    public final List<String> configurations;

    public ReportFiles(String model, String concrete, List<String> configurations) {
        this.model = model;
        this.concrete = concrete;
        this.configurations = configurations;
    }

    /** What {@link #inReport} has recorded, or null for any other text. */
    public static ReportFiles read(String json) {
        Matcher list = Pattern.compile("\"configurations\"\\s*:\\s*\\[").matcher(json);
        String model = member(json, "model", null);
        if (model == null || !list.find()) {
            return null;
        }
        List<String> names = new ArrayList<>();
        Matcher item = Pattern.compile("\\G[\\s,]*" + TEXT).matcher(json).region(list.end(), json.length());
        while (item.find()) {
            names.add(unescaped(item.group(1)));
        }
        return new ReportFiles(model, member(json, "concrete", DECLARED), names);
    }

    public String inPage(String html) {
        return html.replace(NO_LABELS, "{\"labels\":" + names());
    }

    public String inReport(String json) {
        String rule = concrete.equals(DECLARED) ? "" : "\n \"concrete\": " + quoted(concrete) + ",";
        return "{\n \"model\": " + quoted(model) + "," + rule + "\n \"configurations\": " + names() + ","
                + json.substring(json.indexOf('{') + 1);
    }

    private String names() {
        return configurations.stream().map(ReportFiles::quoted).collect(Collectors.joining(", ", "[", "]"));
    }

    private static String member(String json, String key, String otherwise) {
        Matcher member = Pattern.compile("\"" + key + "\"\\s*:\\s*" + TEXT).matcher(json);
        return member.find() ? unescaped(member.group(1)) : otherwise;
    }

    /** Also safe inside a script element. */
    private static String quoted(String text) {
        return text.chars().mapToObj(c -> c < ' ' || c > '~' || "\"\\<".indexOf(c) >= 0
                ? String.format(Locale.ROOT, "\\u%04x", c) : String.valueOf((char) c))
                .collect(Collectors.joining("", "\"", "\""));
    }

    private static String unescaped(String text) {
        StringBuffer plain = new StringBuffer();
        Matcher escape = ESCAPE.matcher(text);
        while (escape.find()) {
            escape.appendReplacement(plain, "");
            if (escape.group(1) != null) {
                plain.append((char) Integer.parseInt(escape.group(1), 16));
            } else {
                int control = "bfnrt".indexOf(escape.group(2));
                plain.append(control < 0 ? escape.group(2).charAt(0) : "\b\f\n\r\t".charAt(control));
            }
        }
        return escape.appendTail(plain).toString();
    }
}
