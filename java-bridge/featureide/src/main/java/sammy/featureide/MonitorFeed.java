package sammy.featureide;

import de.ovgu.featureide.fm.core.job.monitor.IMonitor;
import java.time.Duration;
import sammy.client.Progress;

/** Shows a search on a FeatureIDE monitor: the share of the time limit as work, size and bound as the task name. */
final class MonitorFeed {
    private static final int STEPS = 100;

    private final long started = System.nanoTime();
    private final IMonitor<?> monitor;
    private final double seconds;
    private String text = "";
    private int worked;

    MonitorFeed(IMonitor<?> monitor, Duration timeLimit) {
        this.monitor = monitor;
        seconds = timeLimit.getSeconds() + timeLimit.getNano() / 1e9;
        monitor.setRemainingWork(STEPS);
    }

    /** Throws FeatureIDE's MethodCancelException once the monitor is cancelled. */
    void show(Progress progress) {
        monitor.checkCancel();
        if (!progress.toString().equals(text)) {
            text = progress.toString();
            monitor.setTaskName(text);
        }
        advanceTo((int) Math.min(STEPS - 1, STEPS * (System.nanoTime() - started) / 1e9 / seconds));
    }

    void finish() {
        advanceTo(STEPS);
    }

    private void advanceTo(int step) {
        if (step > worked) {
            monitor.worked(step - worked);
            worked = step;
        }
    }
}
