package sammy.client;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.Callable;
import py4j.Py4JException;
import sammy.client.SammyException.Reason;
import sammy.internal.Verdict;

/** The conversation with the gateway. Any call may block, so it runs on a thread of its own. */
final class Search<T> implements Callable<T> {
    private static final int CELLS_PER_CALL = 8_000_000;

    /** Makes the answer from the gateway's last state. */
    private interface Ending<T> {
        T read(Gateway gateway, String state, List<String> warnings);
    }

    private final long started = System.nanoTime();
    private final PythonProcess python;
    private final Request request;
    private final String task;
    private final Ending<T> ending;
    private volatile Progress progress = new Progress("starting", 0, 0);
    private volatile boolean stop;

    private Search(PythonProcess python, Request request, String task, Ending<T> ending) {
        this.python = python;
        this.request = request;
        this.task = task;
        this.ending = ending;
    }

    static Search<Result> forSample(PythonProcess python, Request request) {
        return new Search<>(python, request, "sample",
                (gateway, state, warnings) -> fetch(request, gateway, state, warnings));
    }

    static Search<Verdict> forFaults(PythonProcess python, Request request) {
        return new Search<>(python, request, "check", (gateway, state, warnings) ->
                new Verdict(state.startsWith("done true\n"), state.split("\n", 2)[1], warnings));
    }

    /** Shows the listener the latest state, and takes its decision. */
    void consult(Listener listener) {
        if (!listener.keepSearching(progress)) {
            stop = true;
        }
    }

    @Override
    public T call() throws SammyException, InterruptedException {
        try {
            Gateway gateway = python.connect();
            request.send(gateway, Duration.ofNanos(System.nanoTime() - started));
            gateway.start(task);
            String state;
            while ((state = gateway.poll(stop)).startsWith("running ")) {
                String[] fields = state.split(" ", 4);
                progress = new Progress(fields[3], Integer.parseInt(fields[1]), Integer.parseInt(fields[2]));
            }
            List<String> warnings = new ArrayList<>(Arrays.asList(gateway.warnings().split("\0")));
            warnings.remove("");
            if (state.startsWith("failed ")) {
                throw failure(state.split(" ", 3), warnings);
            }
            return ending.read(gateway, state, warnings);
        } catch (Py4JException e) {
            throw python.diagnose(e);
        }
    }

    private static SammyException failure(String[] fields, List<String> warnings) {
        Reason reason = Reason.valueOf(fields[1]);
        String cure = reason == Reason.VOID_MODEL ? "\nRemove or weaken a constraint, then sample again." : "";
        StringBuilder message = new StringBuilder(fields[2]).append(cure);
        warnings.forEach(warning -> message.append("\nwarning: ").append(warning));
        return new SammyException(reason, message.toString());
    }

    private static Result fetch(Request request, Gateway gateway, String state, List<String> warnings) {
        String[] parts = state.split("\n", 2);
        String[] summary = parts[0].split(" ");
        int size = Integer.parseInt(summary[1]);
        int rowBytes = (request.numVariables() + 7) / 8;
        int rowsPerCall = 1 + CELLS_PER_CALL / (1 + request.numVariables());
        List<BitSet> rows = new ArrayList<>(size);
        while (rows.size() < size) {
            int count = Math.min(rowsPerCall, size - rows.size());
            byte[] bits = Base64.getDecoder().decode(gateway.rows(rows.size(), rows.size() + count));
            for (int row = 0; row < count; row++) {
                rows.add(BitSet.valueOf(ByteBuffer.wrap(bits, row * rowBytes, rowBytes)));
            }
        }
        List<Integer> repaired = new ArrayList<>();
        for (int i = 5; i < summary.length; i++) {
            repaired.add(Integer.valueOf(summary[i]));
        }
        return new Result(request.numVariables(), rows, Integer.parseInt(summary[2]), Long.parseLong(summary[3]),
                Long.parseLong(summary[4]), repaired, warnings, parts[1]);
    }
}
