import de.ovgu.featureide.fm.core.analysis.cnf.CNF;
import de.ovgu.featureide.fm.core.analysis.cnf.LiteralSet;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.FeatureModelFormula;
import de.ovgu.featureide.fm.core.init.FMCoreLibrary;
import de.ovgu.featureide.fm.core.init.LibraryManager;
import de.ovgu.featureide.fm.core.io.manager.FeatureModelManager;
import de.ovgu.featureide.fm.core.job.monitor.IMonitor;
import de.ovgu.featureide.fm.core.job.monitor.NullMonitor;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import sammy.featureide.SammyConfigurationGenerator;

/**
 * Arguments: MODEL MILLISECONDS... Cancels a run after each delay, and prints the seconds until it has returned.
 * A run that has its proof before the delay is over prints nothing.
 */
final class Cancel {
    private Cancel() {}

    public static void main(String[] arguments) throws Exception {
        LibraryManager.registerLibrary(FMCoreLibrary.getInstance());
        CNF cnf = new FeatureModelFormula(FeatureModelManager.load(Path.of(arguments[0]))).getCNF();
        for (String delay : List.of(arguments).subList(1, arguments.length)) {
            SammyConfigurationGenerator generator = new SammyConfigurationGenerator(cnf, 2);
            IMonitor<List<LiteralSet>> monitor = new NullMonitor<>();
            CompletableFuture<Long> cancelledAt = CompletableFuture.supplyAsync(() -> {
                long now = System.nanoTime();
                monitor.cancel();
                return now;
            }, CompletableFuture.delayedExecutor(Long.parseLong(delay), TimeUnit.MILLISECONDS));
            try {
                generator.execute(monitor);
                if (cancelledAt.isDone()) {
                    throw new IllegalStateException("the run went on to its end although it was cancelled");
                }
            } catch (IMonitor.MethodCancelException e) {
                System.out.println("returned after " + (System.nanoTime() - cancelledAt.get()) / 1e9);
            }
        }
    }
}
