package sammy.featureide;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Holds the JVM after Ctrl-C or SIGTERM, until the best sample so far is written. */
final class ShutdownGuard {
    private static final int PATIENCE_SECONDS = 30;

    private final CountDownLatch released = new CountDownLatch(1);
    private volatile boolean shuttingDown;

    void install() {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            shuttingDown = true;
            try {
                released.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }));
    }

    boolean isShuttingDown() {
        return shuttingDown;
    }

    void release() {
        released.countDown();
    }
}
