package sammy.client;

/** Watches and steers a search. It is called about twenty times a second, on the thread that asked for the sample. */
@FunctionalInterface
public interface Listener {
    /**
     * Returns false to stop now and keep the best sample. To cancel instead, throw: the exception ends Python and
     * passes on to the caller.
     */
    boolean keepSearching(Progress progress);
}
