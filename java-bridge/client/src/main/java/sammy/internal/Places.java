package sammy.internal;

/**
 * Where in a project samples go. Paths are relative to the project, with slashes.
 *
 * <p>FeatureIDE keeps every file in and below a project's configuration folder parsed, and looks at them all on nearly
 * any change in the workspace. In any other folder they cost nothing.
 */
public final class Places {
    /** Measured: 818 configurations of 2,513 features took 780 MB. */
    private static final long BYTES_PER_CELL = 380;
    private static final long MANY_MEGABYTES = 20;
    private static final int MANY_FILES = 100;

    private Places() {}

    /** The folder of this model alone, outside the parsed one, which may be null: car.uvl gives samples/car-uvl. */
    public static String ownFolder(String model, String parsed) {
        String name = model.replaceFirst("\\.([^./]*)$", "-$1");
        return (isInside("samples/" + name, parsed) ? "sammy-samples/" : "samples/") + name;
    }

    /** Apart from the model's other sample, because each run of the Product Generator replaces it without asking. */
    public static String productGeneratorFolder(String model, String parsed) {
        return ownFolder(model, parsed) + "/product-generator";
    }

    /** Ignores case, as the file systems of Windows and macOS do. Nothing is inside null. */
    public static boolean isInside(String folder, String outer) {
        if (outer == null) {
            return false;
        }
        String prefix = outer.replaceFirst("/*$", "/");
        return (folder + "/").regionMatches(true, 0, prefix, 0, prefix.length());
    }

    /** About how much memory FeatureIDE needs to keep these files parsed. */
    public static long megabytes(int files, int features) {
        return BYTES_PER_CELL * files * features / 1_000_000;
    }

    /** Whether the user should be asked before these files go into the parsed folder. */
    public static boolean areMany(int files, int features) {
        return files >= MANY_FILES || megabytes(files, features) >= MANY_MEGABYTES;
    }
}
