package sammy.featureide;

import java.io.IOException;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.List;
import sammy.client.SammyException;
import sammy.internal.Options;
import sammy.internal.Strengths;

/** FeatureIDE's genconfig command line, with Sammy as one more algorithm and with an exit status. */
public final class Main {
    private static final String USAGE = String.join(System.lineSeparator(),
            "Usage: genconfig -a ALGORITHM -fm MODEL -o OUT.csv [options]",
            "  -a ALGORITHM   sammy, or FeatureIDE's yasa, incling, icpl, chvatal, random or all",
            "  -t N           the strength; Sammy has " + Strengths.RANGE + " (default " + Strengths.USUAL + ")",
            "  -time SECONDS  how long Sammy may improve the sample (default 60)",
            "  -l N           at most N configurations, which cover as many interactions as possible",
            "  -i SAMPLE.csv  keep these configurations, complete them, and add as few as possible",
            "  -im            repair those of them that are invalid",
            "  -ir            replace or drop them freely",
            "  -il            count them towards -l",
            "  -m N, -e FILE  for yasa only",
            "Exit status: 0 done, 1 failed, 2 wrong usage or input, 3 void model.");

    private Main() {}

    public static void main(String[] arguments) {
        ShutdownGuard guard = new ShutdownGuard();
        int status;
        try {
            status = run(Arrays.asList(arguments), System.err, guard);
        } catch (NoClassDefFoundError e) {
            System.err.println("error: the class path lacks " + e.getMessage() + ". Add all of FeatureIDE's jars.");
            status = 1;
        } finally {
            guard.release();
        }
        if (!guard.isShuttingDown()) {
            System.exit(status);
        }
    }

    private static int run(List<String> arguments, PrintStream messages, ShutdownGuard guard) {
        if (arguments.contains("--help") || arguments.contains("-h")) {
            System.out.println(USAGE);
            return 0;
        }
        if (arguments.isEmpty() || !arguments.get(0).equals("genconfig")) {
            messages.println(USAGE);
            return 2;
        }
        try {
            GenConfig command = new GenConfig(messages, guard::isShuttingDown);
            Options options = new Options(arguments.subList(1, arguments.size()));
            if (options.isSammy()) {
                guard.install();
            }
            command.run(options);
            return 0;
        } catch (OutOfMemoryError e) {
            messages.println("error: Java ran out of memory. Give it more, for example with java -Xmx8g.");
            return 1;
        } catch (Exception e) {
            boolean explained = e instanceof SammyException || e instanceof IllegalArgumentException
                    || e.getClass() == IOException.class;
            messages.println("error: " + (explained ? e.getMessage() : e));
            return exitStatus(e);
        }
    }

    private static int exitStatus(Exception failure) {
        if (!(failure instanceof SammyException)) {
            return failure instanceof IllegalArgumentException ? 2 : 1;
        }
        switch (((SammyException) failure).getReason()) {
        case BAD_INPUT:
            return 2;
        case VOID_MODEL:
            return 3;
        default:
            return 1;
        }
    }
}
