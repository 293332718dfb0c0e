package sammy.featureide;

import de.ovgu.featureide.fm.core.analysis.cnf.Variables;
import de.ovgu.featureide.fm.core.cli.ConfigurationGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.BooleanSupplier;
import sammy.client.Progress;
import sammy.client.Request;
import sammy.client.Result;
import sammy.client.Sammy;
import sammy.client.SammyException;
import sammy.featureide.internal.Model;
import sammy.internal.Columns;
import sammy.internal.Extras;
import sammy.internal.InitialSample;
import sammy.internal.Options;
import sammy.internal.PendingFile;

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
                runSammy(options, output);
            } else {
                runFeatureIde(options, output.draft());
                output.publishDraft();
            }
        }
    }

    private void runSammy(Options options, PendingFile output) throws Exception {
        Model model = load(options.path("-fm"));
        Variables variables = model.formula().getVariables();
        SampleFiles.refuseUnwritableNames(variables);
        if (options.has("-m")) {
            messages.println("-m has no effect on Sammy: -time says how long it improves the sample.");
        }
        List<int[]> given = options.has("-i") ? SampleFiles.read(options.path("-i"), variables, messages::println)
                : Collections.emptyList();
        Extras extras = new Extras();
        Request request = model.request(model.names(), false, extras).strength(options.strength());
        model.warnings().forEach(this::warn);
        new InitialSample(given, options.has("-im"), options.has("-ir"))
                .addTo(request, extras, options.number("-l", Integer.MAX_VALUE), options.has("-il"));
        Duration left = options.timeLimit().minusNanos(System.nanoTime() - started);
        Result result = sammy.sample(request.timeLimit(left.isNegative() ? Duration.ZERO : left), this::keepSearching);
        try {
            output.publish(file -> SampleFiles.write(file, model.names(), result));
        } finally {
            messages.println(result);
        }
    }

    /** FeatureIDE only logs a failed run, so the sign of one is that it wrote nothing. */
    private void runFeatureIde(Options options, Path output) throws Exception {
        if (options.has("-i")) {
            Path model = options.path("-fm");
            Columns.misreading(options.path("-i"), model, load(model).names()).ifPresent(this::warn);
        }
        try {
            new ConfigurationGenerator().run(options.withOutput(output));
        } catch (IllegalArgumentException | NoSuchFieldError e) {
            load(options.path("-fm")); // If the model is at fault, this says where.
            throw e;
        }
        if (!Files.exists(output)) {
            throw new IOException("FeatureIDE's " + options.algorithm() + " gave no sample");
        }
    }

    /** FeatureIDE's readers print their warnings without a place, and a stack trace for each rule that they drop. */
    private static Model load(Path path) throws SammyException {
        PrintStream out = System.out;
        PrintStream err = System.err;
        PrintStream nowhere = new PrintStream(new ByteArrayOutputStream());
        System.setOut(nowhere);
        System.setErr(nowhere);
        try {
            return Model.load(path);
        } finally {
            System.setOut(out);
            System.setErr(err);
        }
    }

    private void warn(String warning) {
        messages.println("warning: " + warning);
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
