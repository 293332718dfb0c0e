package sammy.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import py4j.ClientServer;
import sammy.client.SammyException.Reason;

/** The gateway process, from its start to its end. sammy_fide/gateway/server.py describes the handshake. */
final class PythonProcess implements AutoCloseable {
    private static final Pattern GREETING = Pattern.compile("sammy-gateway (\\d{1,9}) (\\d{1,5}) (\\S+)");
    private static final int START_SECONDS = 60;
    private static final int REMEMBERED_LINES = 12;

    private final String program;
    private final Process process;
    private final String token;
    private final Thread reader;
    /** Completes with null if the output ends without a greeting. */
    private final CompletableFuture<Matcher> greeting = new CompletableFuture<>();
    private final Deque<String> lastLines = new ArrayDeque<>();
    private volatile ClientServer connection;

    PythonProcess(List<String> command) throws SammyException {
        program = command.get(0);
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().put("PYTHONSAFEPATH", "1"); // Import nothing from the working directory.
        builder.environment().put("PYTHONIOENCODING", "utf-8");
        try {
            process = builder.start();
        } catch (IOException e) {
            if (isBundled()) {
                throw RuntimeAdvice.refused(new File(program), e);
            }
            throw new SammyException(Reason.PYTHON_MISSING,
                    "Python could not be started. " + e.getMessage() + ". " + Launcher.HOW_TO_CHOOSE);
        }
        reader = startDaemon("Sammy output", this::readOutput);

        byte[] secret = new byte[32];
        new SecureRandom().nextBytes(secret);
        token = Base64.getUrlEncoder().withoutPadding().encodeToString(secret);
        try {
            process.getOutputStream().write((Gateway.PROTOCOL + " " + token + "\n").getBytes(UTF_8));
            process.getOutputStream().flush();
        } catch (IOException e) {
            // It has ended already, and awaitVersion() will say why.
        }
    }

    /** Waits until the gateway listens, and returns the version of sammy-fide. */
    String awaitVersion() throws SammyException, InterruptedException {
        Matcher answer;
        try {
            answer = greeting.get(START_SECONDS, TimeUnit.SECONDS);
        } catch (ExecutionException | TimeoutException e) {
            if (isBundled()) {
                throw RuntimeAdvice.failed(new File(program),
                        "\n\nIt gave no answer within " + START_SECONDS + " seconds." + lastWords());
            }
            throw new SammyException(Reason.PYTHON_MISSING, program + " gave no answer within " + START_SECONDS
                    + " seconds. Is it a Python? " + Launcher.HOW_TO_CHOOSE + lastWords());
        }
        if (answer == null && isBundled()) {
            throw RuntimeAdvice.failed(new File(program), lastWords());
        }
        if (answer == null) {
            throw new SammyException(Reason.PACKAGE_MISSING, program + " has no working sammy-fide. "
                    + Launcher.HOW_TO_INSTALL + " " + Launcher.HOW_TO_CHOOSE + lastWords());
        }
        if (Integer.parseInt(answer.group(1)) != Gateway.PROTOCOL) {
            throw new SammyException(Reason.VERSION_MISMATCH, program + " has sammy-fide " + answer.group(3)
                    + ", which speaks protocol " + answer.group(1) + ", but this bridge speaks protocol "
                    + Gateway.PROTOCOL + ". Install the package and build the bridge from the same release.");
        }
        return answer.group(3);
    }

    /** Call it on a thread from {@link #startDaemon}: py4j builds its proxy with the context class loader. */
    Gateway connect() throws SammyException, InterruptedException {
        awaitVersion();
        connection = new ClientServer.ClientServerBuilder().pythonPort(Integer.parseInt(greeting.join().group(2)))
                .authToken(token).autoStartJavaServer(false).enableMemoryManagement(false).build();
        return (Gateway) connection.getPythonServerEntryPoint(new Class<?>[] {Gateway.class});
    }

    /** Explains why a call to the gateway failed. */
    SammyException diagnose(RuntimeException failure) throws InterruptedException {
        String message;
        if (process.waitFor(1, TimeUnit.SECONDS)) {
            reader.join(500);
            message = "Python ended in the middle of the run, with exit status " + process.exitValue()
                    + ". If the system ended it for lack of memory, free some or cover fewer features;"
                    + " otherwise reinstall sammy-fide and try again.";
        } else {
            message = "The connection to Python failed (" + failure.getMessage()
                    + "). Let programs on this computer connect to each other on 127.0.0.1.";
        }
        SammyException explained = new SammyException(Reason.CRASHED, message + lastWords());
        explained.initCause(failure);
        return explained;
    }

    /** Ends Python, by force if it takes more than half a second. */
    @Override
    public void close() {
        try {
            process.getOutputStream().close();
            if (!process.waitFor(500, TimeUnit.MILLISECONDS)) {
                process.destroyForcibly().waitFor(500, TimeUnit.MILLISECONDS);
            }
        } catch (IOException e) {
            process.destroyForcibly();
        } catch (InterruptedException e) {
            process.destroyForcibly();
            Thread.currentThread().interrupt();
        }
        if (connection != null) {
            connection.getPythonClient().shutdown();
        }
    }

    static Thread startDaemon(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.setContextClassLoader(PythonProcess.class.getClassLoader()); // Under OSGi, no other sees Gateway.
        thread.start();
        return thread;
    }

    private boolean isBundled() {
        return BundledRuntime.owns(new File(program));
    }

    private void readOutput() {
        try (BufferedReader output = new BufferedReader(new InputStreamReader(process.getInputStream(), UTF_8))) {
            for (String line; (line = output.readLine()) != null;) {
                Matcher matcher = GREETING.matcher(line);
                if (matcher.matches()) {
                    greeting.complete(matcher);
                } else if (!line.isEmpty()) {
                    remember(line);
                }
            }
        } catch (IOException e) {
            // Ending the process closes the stream.
        }
        greeting.complete(null);
    }

    private synchronized void remember(String line) {
        if (lastLines.size() == REMEMBERED_LINES) {
            lastLines.removeFirst();
        }
        lastLines.addLast(line);
    }

    private synchronized String lastWords() {
        return lastLines.isEmpty() ? "" : "\n\nIts last output:\n" + String.join("\n", lastLines);
    }
}
