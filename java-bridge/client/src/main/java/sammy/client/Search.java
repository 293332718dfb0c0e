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

/** The conversation with the gateway. Any call may block, so it runs on a thread of its own. */
final class Search implements Callable<Result> {
    private static final int CELLS_PER_CALL = 8_000_000;

    private final long started = System.nanoTime();
    private final PythonProcess python;
    private final Request request;
    private volatile Progress progress = new Progress("starting", 0, 0);
    private volatile boolean stop;

    Search(PythonProcess python, Request request) {
        this.python = python;
        this.request = request;
    }

    /** Shows the listener the latest state, and takes its decision. */
    void consult(Listener listener) {
        if (!listener.keepSearching(progress)) {
            stop = true;
        }
    }

    @Override
    public Result call() throws SammyException, InterruptedException {
        try {
            Gateway gateway = python.connect();
            request.send(gateway, Duration.ofNanos(System.nanoTime() - started));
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
            return fetch(gateway, state, warnings);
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

    private Result fetch(Gateway gateway, String state, List<String> warnings) {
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
