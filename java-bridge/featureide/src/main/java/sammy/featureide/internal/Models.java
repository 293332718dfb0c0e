package sammy.featureide.internal;

import de.ovgu.featureide.fm.core.base.IFeatureModel;
import de.ovgu.featureide.fm.core.io.Problem;
import de.ovgu.featureide.fm.core.io.ProblemList;
import de.ovgu.featureide.fm.core.io.manager.FeatureModelManager;
import de.ovgu.featureide.fm.core.io.manager.FileHandler;
import java.nio.file.Files;
import java.nio.file.Path;
import sammy.client.SammyException;
import sammy.client.SammyException.Reason;

/** Reads models with FeatureIDE, for the command line and the plug-in. Not part of the public interface. */
public final class Models {
    private Models() {}

    public static IFeatureModel load(Path path) throws SammyException {
        if (!Files.isRegularFile(path)) {
            throw new SammyException(Reason.BAD_INPUT, path + ": no such file");
        }
        FileHandler<IFeatureModel> handler;
        try {
            handler = FeatureModelManager.getFileHandler(path);
        } catch (NoSuchFieldError e) {
            throw new SammyException(Reason.BAD_INPUT, path + ": FeatureIDE cannot read UVL with this old"
                    + " uvl-parser.jar. Take the one from the lib folder of its bundle de.ovgu.featureide.fm.core.");
        }
        refuseErrors(path, handler.getLastProblems());
        if (handler.getObject().getStructure().getRoot() == null) {
            throw new SammyException(Reason.BAD_INPUT, path + ": FeatureIDE finds no feature in this file");
        }
        return handler.getObject();
    }

    /** Throws the first error as {@code file:line: cause}. */
    public static void refuseErrors(Path path, ProblemList problems) throws SammyException {
        if (problems.containsError()) {
            Problem problem = problems.getErrors().get(0);
            String line = problem.getLine() > 0 ? ":" + problem.getLine() : "";
            String cause = problem.getMessage() == null ? "FeatureIDE failed with " + problem.error
                    : problem.getMessage();
            throw new SammyException(Reason.BAD_INPUT, path + line + ": " + cause);
        }
    }
}
