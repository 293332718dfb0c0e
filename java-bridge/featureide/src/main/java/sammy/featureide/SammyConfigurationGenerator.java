package sammy.featureide;

import de.ovgu.featureide.fm.core.Logger;
import de.ovgu.featureide.fm.core.analysis.cnf.CNF;
import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.generator.configuration.AConfigurationGenerator;
import de.ovgu.featureide.fm.core.analysis.cnf.generator.configuration.ITWiseConfigurationGenerator;
import de.ovgu.featureide.fm.core.job.monitor.IMonitor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import sammy.client.Listener;
import sammy.client.Request;
import sammy.client.Result;
import sammy.client.Sammy;
import sammy.client.SammyException;
import sammy.featureide.internal.Numbering;
import sammy.internal.Extras;
import sammy.internal.InitialSample;
import sammy.internal.Strengths;

/**
 * Sammy in the place of YASA, FeatureIDE's {@code TWiseConfigurationGenerator}, whose constructors and switches for an
 * initial sample it shares. Literals, in and out, are numbered as in the CNF's clauses, sliced or not.
 *
 * <p>{@code execute} throws a {@link SammyException} if the run fails, for a void model too.
 * {@code LongRunningWrapper.runMethod} logs that exception and returns null. Warnings go to FeatureIDE's log.
 *
 * <p>It samples the CNF as it is given, and cannot know what FeatureIDE dropped when it read the model.
 */
public final class SammyConfigurationGenerator extends AConfigurationGenerator implements ITWiseConfigurationGenerator {
    private final CNF cnf;
    private final int strength;
    private final Numbering numbering;
    private Sammy sammy = new Sammy();
    private Duration timeLimit = Duration.ofSeconds(60);
    private Collection<String> concrete;
    private Listener listener = progress -> true;
    private List<LiteralSet> initialSample = Collections.emptyList();
    private boolean allowModify;
    private boolean allowRemove;
    private boolean countForLimit;
    private Result outcome;

    /** The strength {@code t} is from 1 to 6. */
    public SammyConfigurationGenerator(CNF cnf, int t) {
        this(cnf, t, Integer.MAX_VALUE);
    }

    /** If {@code maxSampleSize} configurations cannot cover everything, they cover as much as possible. */
    public SammyConfigurationGenerator(CNF cnf, int t, int maxSampleSize) {
        super(cnf, maxSampleSize);
        strength = Strengths.checked(t);
        if (maxSampleSize < 0) {
            throw new IllegalArgumentException("the size limit must not be negative");
        }
        this.cnf = cnf;
        numbering = new Numbering(cnf.getVariables());
    }

    /** See {@link Sammy#Sammy(String)}. */
    public void setPython(String python) {
        sammy = new Sammy(python);
    }

    /** See {@link Request#timeLimit}. */
    public void setTimeLimit(Duration timeLimit) {
        this.timeLimit = timeLimit;
    }

    /** The features whose interactions must be covered. The default is every variable of the CNF. */
    public void setConcreteFeatures(Collection<String> names) {
        concrete = new ArrayList<>(names);
    }

    /** Shows size and bound as they move, and can stop the search with the best sample so far. */
    public void setListener(Listener listener) {
        this.listener = listener;
    }

    /** Configurations to keep, first and in this order. What they leave undecided is filled in. */
    public void setInitialSample(List<LiteralSet> initialSample) {
        this.initialSample = new ArrayList<>(initialSample);
    }

    /** Lets Sammy repair an invalid initial configuration with few changes. Otherwise it fails the run. */
    public void setAllowInitialSolutionModify(boolean allow) {
        allowModify = allow;
    }

    /** Makes the initial sample a mere starting point, whose configurations may be replaced or dropped. */
    public void setAllowInitialSolutionRemove(boolean allow) {
        allowRemove = allow;
    }

    /** Counts the initial sample towards the size limit. Otherwise the limit is raised by its size. */
    public void setCountInitialSolutionForLimit(boolean count) {
        countForLimit = count;
    }

    /** The lower bound, coverage, repairs and warnings of the last run, or null if it gave no sample. */
    public Result getOutcome() {
        return outcome;
    }

    @Override
    protected void generate(IMonitor<List<LiteralSet>> monitor) throws SammyException, InterruptedException {
        outcome = null;
        MonitorFeed feed = new MonitorFeed(monitor, timeLimit);
        Result result = sammy.sample(request(), progress -> {
            feed.show(progress);
            return listener.keepSearching(progress);
        });
        monitor.checkCancel();
        for (int row = 0; row < result.size(); row++) {
            addResult(numbering.toFeatureIde(result.getConfiguration(row)));
        }
        outcome = result;
        result.getWarnings().forEach(warning -> Logger.logWarning("Sammy: " + warning));
        feed.finish();
    }

    private Request request() {
        List<int[]> clauses = numbering.toSammy(cnf.getClauses());
        for (int literal : numbering.toSammy(getAssumptions())) {
            clauses.add(new int[] {literal});
        }
        Extras extras = new Extras();
        Request request = new Request(numbering.names(), clauses, extras).strength(strength).timeLimit(timeLimit)
                .seed(getRandom().nextInt(Integer.MAX_VALUE));
        if (concrete != null) {
            request.concrete(concrete);
        }
        InitialSample initial = new InitialSample(numbering.toSammy(initialSample), allowModify, allowRemove);
        return initial.addTo(request, extras, maxSampleSize, countForLimit);
    }
}
