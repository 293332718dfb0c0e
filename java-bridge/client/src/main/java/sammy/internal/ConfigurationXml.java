package sammy.internal;

import java.util.List;

/**
 * Writes FeatureIDE's configuration files, with every feature decided by hand. FeatureIDE's own writer builds a feature
 * tree and a DOM for each file, which takes most of a minute for a large sample.
 */
public final class ConfigurationXml {
    private final String root;
    private final String[] selected;
    private final String[] unselected;

    /** A model with attributes needs the extended form, since FeatureIDE's attribute views refuse the plain one. */
    public ConfigurationXml(List<String> features, boolean extended) {
        root = extended ? "extendedConfiguration" : "configuration";
        selected = lines(features, "selected", extended);
        unselected = lines(features, "unselected", extended);
    }

    /** The literal at index i is that of feature i. */
    public String of(int[] literals) {
        StringBuilder text = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n");
        text.append('<').append(root).append(">\n");
        for (int i = 0; i < literals.length; i++) {
            text.append(literals[i] > 0 ? selected[i] : unselected[i]);
        }
        return text.append("</").append(root).append(">\n").toString();
    }

    private static String[] lines(List<String> features, String state, boolean extended) {
        String automatic = extended ? "automatic=\"undefined\" " : "";
        String start = "\t<feature " + automatic + "manual=\"" + state + "\" name=\"";
        return features.stream().map(name -> start + escaped(name) + "\"/>\n").toArray(String[]::new);
    }

    private static String escaped(String name) {
        return name.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\"", "&quot;")
                .replace("\t", "&#9;").replace("\n", "&#10;").replace("\r", "&#13;");
    }
}
