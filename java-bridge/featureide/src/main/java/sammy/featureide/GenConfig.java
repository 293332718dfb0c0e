package sammy.featureide;

import de.ovgu.featureide.fm.core.analysis.cnf.CNF;
import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.FeatureModelFormula;
import de.ovgu.featureide.fm.core.cli.ConfigurationGenerator;
import de.ovgu.featureide.fm.core.job.monitor.NullMonitor;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import sammy.client.Progress;
import sammy.client.Result;
import sammy.client.Sammy;
import sammy.featureide.internal.Models;

/** One run of genconfig. */
final class GenConfig {
    private static final long NANOS_BETWEEN_LINES = 1_000_000_000;

    private final long started = System.nanoTime();
    private final Sammy sammy = new Sammy();
    private final PrintStream messages;
    private final BooleanSupplier stopWanted;
    private String lastLine = "";
    private long lastLineAt = started;

    GenConfig(PrintStream messages, BooleanSupplier stopWanted) {
        this.messages = messages;
        this.stopWanted = stopWanted;
    }

    void run(Options options) throws Exception {
        if (options.isSammy()) {
            sammy.warmUp();
        }
        Libraries.register(messages);
        try (PendingFile output = new PendingFile(options.path("-o"))) {
            if (Files.exists(options.path("-o")) && Files.exists(options.path("-fm"))
                    && Files.isSameFile(options.path("-o"), options.path("-fm"))) {
                throw new IllegalArgumentException("-o names the model itself: choose another file");
            }
            if (options.isSammy()) {
                Result outcome = runSammy(options, output.draft());
                output.publish();
                messages.println(outcome);
            } else {
                runFeatureIde(options, output.draft());
                output.publish();
            }
        }
    }

    private Result runSammy(Options options, Path output) throws Exception {
        CNF cnf = new FeatureModelFormula(Models.load(options.path("-fm"))).getCNF();
        SampleFiles.refuseUnwritableNames(cnf.getVariables());
        SammyConfigurationGenerator generator =
                new SammyConfigurationGenerator(cnf, 2, options.number("-l", Integer.MAX_VALUE));
        generator.setSammy(sammy);
        if (options.has("-m")) {
            messages.println("-m has no effect on Sammy: -time says how long it improves the sample.");
        }
        if (options.has("-i")) {
            generator.setInitialSample(SampleFiles.read(options.path("-i"), cnf.getVariables(), messages::println));
            generator.setAllowInitialSolutionModify(options.has("-im"));
            generator.setAllowInitialSolutionRemove(options.has("-ir"));
            generator.setCountInitialSolutionForLimit(options.has("-il"));
        }
        Duration left = options.timeLimit().minusNanos(System.nanoTime() - started);
        generator.setTimeLimit(left.isNegative() ? Duration.ZERO : left);
        generator.setListener(this::keepSearching);
        List<LiteralSet> sample = generator.execute(new NullMonitor<>());
        SampleFiles.write(output, cnf.getVariables(), sample);
        return generator.getOutcome();
    }

    /** FeatureIDE only logs a failed run, so the sign of one is that it wrote nothing. */
    private static void runFeatureIde(Options options, Path output) throws Exception {
        try {
            new ConfigurationGenerator().run(options.withOutput(output));
        } catch (IllegalArgumentException | NoSuchFieldError e) {
            Models.load(options.path("-fm")); // If the model is at fault, this says where.
            throw e;
        }
        if (!Files.exists(output)) {
            throw new IOException("FeatureIDE's " + options.algorithm() + " gave no sample");
        }
    }

    private boolean keepSearching(Progress progress) {
        if (System.nanoTime() - lastLineAt > NANOS_BETWEEN_LINES && !progress.toString().equals(lastLine)) {
            lastLine = progress.toString();
            lastLineAt = System.nanoTime();
            messages.println(lastLine);
        }
        return !stopWanted.getAsBoolean();
    }
}
