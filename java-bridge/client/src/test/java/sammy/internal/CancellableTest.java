package sammy.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class CancellableTest {
    @Test
    void workThatNeverLooksUpIsLeftBehind() {
        CompletableFuture<String> end = new CompletableFuture<>();
        assertThrows(CancellationException.class,
                () -> Cancellable.call(end::get, () -> end.getNumberOfDependents() > 0));
        end.complete("");
    }

    @Test
    void resultsAndFailuresArriveAsTheyAre() throws Exception {
        assertEquals("done", Cancellable.call(() -> "done", () -> false));
        assertThrows(IOException.class, () -> Cancellable.call(() -> {
            throw new IOException();
        }, () -> false));
    }
}
