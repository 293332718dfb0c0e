package sammy.internal;

/** The strengths that Sammy has. The generator, genconfig's -t and the Product Generator's slider all ask here. */
public final class Strengths {
    public static final int LEAST = 2;
    public static final int MOST = 2;
    public static final int USUAL = 2;
    public static final String RANGE = LEAST == MOST ? Integer.toString(MOST) : LEAST + " to " + MOST;
    public static final String IN_WORDS = "Sammy samples pairs only";

    private Strengths() {}

    public static boolean has(int t) {
        return t == nearest(t);
    }

    public static int nearest(int t) {
        return Math.max(LEAST, Math.min(MOST, t));
    }
}
