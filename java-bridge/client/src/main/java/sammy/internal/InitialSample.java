package sammy.internal;

import java.util.List;
import sammy.client.Request;

/** Configurations to start from, with the meaning that Sammy gives to YASA's three switches. */
public final class InitialSample {
    private final List<int[]> rows;
    private final boolean mayModify;
    private final boolean mayRemove;

    public InitialSample(List<int[]> rows, boolean mayModify, boolean mayRemove) {
        this.rows = rows;
        this.mayModify = mayModify;
        this.mayRemove = mayRemove;
    }

    /** Sets the size limit too, which these configurations raise unless they count. Integer.MAX_VALUE is none. */
    public Request addTo(Request request, Extras extras, int limit, boolean countForLimit) {
        long total = (long) limit + (countForLimit ? 0 : rows.size());
        if (total < Integer.MAX_VALUE) {
            request.maxSize((int) total);
        }
        if (!mayModify) {
            extras.refuseRepairs();
        }
        return mayRemove ? request.resume(rows) : request.extend(rows);
    }
}
