package sammy.internal;

import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;

/** Lets the user cancel work that may not look up for a long time, such as FeatureIDE reading a large model. */
public final class Cancellable {
    private static final int POLL_MILLISECONDS = 50;
    /** Time for work that does notice to tidy up, which for a search means to end Python. */
    private static final int GRACE_MILLISECONDS = 700;

    private Cancellable() {}

    /**
     * Does the work on a thread of its own. Once cancelled, it throws {@link CancellationException} and leaves that
     * thread to end by itself, so the work must change nothing. An interrupt would make FeatureIDE log an error.
     */
    public static <T> T call(Callable<T> work, BooleanSupplier cancelled) throws Exception {
        FutureTask<T> task = new FutureTask<>(work);
        Thread thread = new Thread(task, "Sammy");
        thread.setDaemon(true);
        thread.start();
        while (!cancelled.getAsBoolean()) {
            try {
                return task.get(POLL_MILLISECONDS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException e) {
                continue;
            } catch (ExecutionException e) {
                if (e.getCause() instanceof Error) {
                    throw (Error) e.getCause();
                }
                throw (Exception) e.getCause();
            }
        }
        thread.join(GRACE_MILLISECONDS);
        throw new CancellationException();
    }
}
