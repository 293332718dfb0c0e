package sammy.internal;

/** The strengths that Sammy has. The client, the generator, genconfig and the dialogs all ask here. */
public final class Strengths {
    public static final int LEAST = 1;
    public static final int MOST = 6;
    public static final int USUAL = 2;
    public static final String RANGE = LEAST + " to " + MOST;

    private Strengths() {}

    public static boolean has(int t) {
        return t == nearest(t);
    }

    public static int checked(int t) {
        if (!has(t)) {
            throw new IllegalArgumentException("the strength must be from " + RANGE + ", not " + t);
        }
        return t;
    }

    /** What the interactions of this strength are called. */
    public static String noun(int t) {
        return t == 1 ? "single choices" : t == 2 ? "pairs" : t == 3 ? "triples" : t + "-wise interactions";
    }

    public static int nearest(int t) {
        return Math.max(LEAST, Math.min(MOST, t));
    }
}
