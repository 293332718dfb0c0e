package sammy.client;

import java.util.Locale;

/** The state of a running search. */
public final class Progress {
    private final String phase;
    private final int sampleSize;
    private final int lowerBound;

    Progress(String phase, int sampleSize, int lowerBound) {
        this.phase = phase;
        this.sampleSize = sampleSize;
        this.lowerBound = lowerBound;
    }

    /** The size of the best sample so far, or 0 before the first. */
    public int getSampleSize() {
        return sampleSize;
    }

    /** No sample that covers every interaction is smaller than this. */
    public int getLowerBound() {
        return lowerBound;
    }

    /** One line for the user. */
    @Override
    public String toString() {
        if (sampleSize == 0) {
            return "No sample yet (" + phase + ")";
        }
        return String.format(Locale.ROOT, "Sample size %,d, lower bound %,d", sampleSize, lowerBound);
    }
}
