package sammy.featureide;

import de.ovgu.featureide.fm.core.JavaLogger;
import de.ovgu.featureide.fm.core.Logger;
import de.ovgu.featureide.fm.core.init.FMCoreLibrary;
import de.ovgu.featureide.fm.core.init.ILibrary;
import de.ovgu.featureide.fm.core.init.LibraryManager;
import java.io.PrintStream;

/** Sets FeatureIDE up outside Eclipse. It is apart from Main, so that Main loads even if the jars are missing. */
final class Libraries {
    private Libraries() {}

    static void register(PrintStream messages) throws ReflectiveOperationException {
        LibraryManager.registerLibrary(FMCoreLibrary.getInstance());
        try {
            Class<?> attributes = Class.forName("de.ovgu.featureide.fm.attributes.FMAttributesLibrary");
            LibraryManager.registerLibrary((ILibrary) attributes.getMethod("getInstance").invoke(null));
        } catch (ClassNotFoundException e) {
            // The jar is optional: only models with attributes need it.
        }
        // FeatureIDE's own logger prints a stack trace for every fault in a file.
        Logger.logger = new JavaLogger() {
            @Override
            public void logError(String message) {
                messages.println("FeatureIDE: " + message);
            }

            @Override
            public void logError(String message, Throwable exception) {
                logError(message == null ? String.valueOf(exception) : message);
            }

            @Override
            public void logError(Throwable exception) {
                logError(null, exception);
            }
        };
    }
}
