package sammy.client;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import sammy.internal.Verdict;

/**
 * Computes t-wise samples with the Python package sammy-fide. Each call starts a Python process and ends it again,
 * so there is nothing to close, and calls from several threads are independent. Interrupting a thread cancels its call.
 */
public final class Sammy {
    private final String python;
    private PythonProcess spare;

    /**
     * Uses the system property sammy.python, else the variable SAMMY_PYTHON, else the Python of a runtime fragment on
     * the class path, else {@code sammy} on the PATH.
     */
    public Sammy() {
        this(null);
    }

    /**
     * Uses the given Python, virtual environment folder or {@code sammy} command.
     * With null or an empty string it searches as {@link #Sammy()} does.
     */
    public Sammy(String python) {
        this.python = python;
    }

    /**
     * Starts Python for the next call now, so that it loads while the caller reads its model. If no call follows, it
     * ends with the JVM.
     */
    public synchronized void warmUp() throws SammyException {
        spare = launch();
    }

    /** Tests the installation by starting the gateway, and returns the version of sammy-fide. */
    public String version() throws SammyException, InterruptedException {
        try (PythonProcess process = launch()) {
            return process.awaitVersion();
        }
    }

    /** Searches until the sample is proven smallest or the time is up. */
    public Result sample(Request request) throws SammyException, InterruptedException {
        return sample(request, progress -> true);
    }

    /** Like {@link #sample(Request)}, with a listener that can also stop or cancel the search. */
    public Result sample(Request request, Listener listener) throws SammyException, InterruptedException {
        return await(process -> Search.forSample(process, request), listener);
    }

    /**
     * For Sammy's own plug-in. Not part of the public interface. Checks the request's given configurations, and the
     * proof that its extras name. The listener can only cancel.
     */
    public Verdict check(Request request, Listener listener) throws SammyException, InterruptedException {
        return await(process -> Search.forFaults(process, request), listener);
    }

    private <T> T await(Function<PythonProcess, Search<T>> begin, Listener listener)
            throws SammyException, InterruptedException {
        try (PythonProcess process = launch()) {
            Search<T> search = begin.apply(process);
            FutureTask<T> task = new FutureTask<>(search);
            PythonProcess.startDaemon("Sammy search", task);
            while (true) {
                try {
                    return task.get(50, TimeUnit.MILLISECONDS);
                } catch (TimeoutException e) {
                    search.consult(listener);
                }
            }
        } catch (ExecutionException e) {
            if (e.getCause() instanceof SammyException) {
                throw (SammyException) e.getCause();
            }
            if (e.getCause() instanceof Error) {
                throw (Error) e.getCause();
            }
            throw new IllegalStateException(e.getCause());
        }
    }

    private synchronized PythonProcess launch() throws SammyException {
        PythonProcess started = spare;
        spare = null;
        if (started != null) {
            return started;
        }
        return new PythonProcess(Launcher.command(python, System.getProperty("sammy.python"), System.getenv()));
    }
}
