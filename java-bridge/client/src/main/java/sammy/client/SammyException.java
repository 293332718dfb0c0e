package sammy.client;

/** A run that gave no sample. The message names the cause and the cure, and is meant for the user. */
public final class SammyException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Why the run failed. */
    public enum Reason {
        /** No Python was found, or it could not be started. */
        PYTHON_MISSING,
        /** Python runs, but lacks a working sammy-fide. */
        PACKAGE_MISSING,
        /** The installed sammy-fide speaks another protocol than this client. */
        VERSION_MISMATCH,
        /** The model has no valid configuration. */
        VOID_MODEL,
        /** The request cannot be met as it stands. */
        BAD_INPUT,
        /** The listener stopped the search before there was a first sample. */
        STOPPED,
        /** Python died, ran out of memory or met an internal error. */
        CRASHED
    }

    private final Reason reason;

    public SammyException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    public Reason getReason() {
        return reason;
    }
}
