package sammy.internal;

import java.util.List;

/** What a check of a sample and its proof found. */
public final class Verdict {
    public final boolean ok;
    /** The verdict in the first line, then the faults and remarks. */
    public final String text;
    public final List<String> warnings;

    public Verdict(boolean ok, String text, List<String> warnings) {
        this.ok = ok;
        this.text = text;
        this.warnings = warnings;
    }
}
