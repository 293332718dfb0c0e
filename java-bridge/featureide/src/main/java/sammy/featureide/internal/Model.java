package sammy.featureide.internal;

import de.ovgu.featureide.fm.core.analysis.cnf.Variables;
import de.ovgu.featureide.fm.core.analysis.cnf.formula.FeatureModelFormula;
import de.ovgu.featureide.fm.core.base.IFeature;
import de.ovgu.featureide.fm.core.base.IFeatureModel;
import de.ovgu.featureide.fm.core.base.IFeatureStructure;
import de.ovgu.featureide.fm.core.io.IPersistentFormat;
import de.ovgu.featureide.fm.core.io.Problem;
import de.ovgu.featureide.fm.core.io.ProblemList;
import de.ovgu.featureide.fm.core.io.dimacs.DIMACSFormat;
import de.ovgu.featureide.fm.core.io.manager.FeatureModelManager;
import de.ovgu.featureide.fm.core.io.manager.FileHandler;
import de.ovgu.featureide.fm.core.io.sxfm.SXFMFormat;
import de.ovgu.featureide.fm.core.io.uvl.UVLFeatureModelFormat;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sammy.client.Request;
import sammy.client.SammyException;
import sammy.client.SammyException.Reason;
import sammy.internal.Extras;

/** A model file as FeatureIDE reads it, for the command line and the plug-in. Not part of the public interface. */
public final class Model {
    private static final int MOST_WARNINGS = 8;

    private final Path path;
    private final FeatureModelFormula formula;
    private final String format;
    private final List<String> warnings;

    private Model(Path path, FileHandler<IFeatureModel> handler) {
        this.path = path;
        formula = new FeatureModelFormula(handler.getObject());
        format = formatName(handler.getFormat());
        List<String> all = handler.getLastProblems().getWarnings().stream()
                .map(problem -> "FeatureIDE: " + describe(path, problem)).distinct().collect(Collectors.toList());
        warnings = new ArrayList<>(all.subList(0, Math.min(MOST_WARNINGS, all.size())));
        if (all.size() > MOST_WARNINGS) {
            warnings.add("FeatureIDE has " + (all.size() - MOST_WARNINGS) + " more warnings on " + path);
        }
    }

    public static Model load(Path path) throws SammyException {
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
        return new Model(path, handler);
    }

    /** Throws the first error as {@code file:line: cause}. */
    public static void refuseErrors(Path path, ProblemList problems) throws SammyException {
        if (problems.containsError()) {
            throw new SammyException(Reason.BAD_INPUT, describe(path, problems.getErrors().get(0)));
        }
    }

    public FeatureModelFormula formula() {
        return formula;
    }

    /** The features in the order of FeatureIDE's variables, which is that of a result's literals. */
    public List<String> names() {
        return new Numbering(formula.getVariables()).names();
    }

    /** What FeatureIDE had to say while it read the file, and while it made a request's clauses. */
    public List<String> warnings() {
        return warnings;
    }

    /**
     * A request for a sample of what the file means, which is not always FeatureIDE's CNF. With {@code declared},
     * the file says which features are concrete, and {@code concrete} is only FeatureIDE's opinion.
     */
    public Request request(List<String> concrete, boolean declared, Extras extras) throws SammyException {
        List<String> names = names();
        Variables variables = formula.getVariables();
        if (format != null) {
            List<IFeatureStructure> tree = names.stream().map(formula.getFeatureModel()::getFeature)
                    .map(IFeature::getStructure).collect(Collectors.toList());
            int[] parents = tree.stream().map(IFeatureStructure::getParent).mapToInt(
                    parent -> parent == null ? 0 : variables.getVariable(parent.getFeature().getName()))
                    .toArray();
            int[] abstracts = IntStream.rangeClosed(1, tree.size()).filter(i -> tree.get(i - 1).isAbstract()).toArray();
            extras.origin(path, format, parents, abstracts, declared);
        }
        return new Request(names, clauses(), extras).concrete(concrete);
    }

    /** None if FeatureIDE fails to make them, which it does on a constraint that it has read only in part. */
    private List<int[]> clauses() throws SammyException {
        try {
            return new Numbering(formula.getVariables()).toSammy(formula.getCNF().getClauses());
        } catch (RuntimeException e) {
            String complaint = path + ": FeatureIDE cannot turn this model into clauses";
            if (format == null) {
                throw new SammyException(Reason.BAD_INPUT, complaint + " (" + e + ")");
            }
            warnings.add(complaint + ", so it cannot judge the sample");
            return Collections.emptyList();
        }
    }

    /** Null for a format that only FeatureIDE reads, such as Velvet. */
    private static String formatName(IPersistentFormat<IFeatureModel> format) {
        if (format instanceof UVLFeatureModelFormat) {
            return "uvl";
        }
        if (format instanceof DIMACSFormat) {
            return "dimacs";
        }
        if (format instanceof SXFMFormat) {
            return "sxfm";
        }
        return format.getId().matches(".*\\.Xml(Extended)?FeatureModelFormat") ? "xml" : null;
    }

    private static String describe(Path path, Problem problem) {
        String line = problem.getLine() > 0 ? ":" + problem.getLine() : "";
        String cause = problem.getMessage() == null ? "FeatureIDE failed with " + problem.error : problem.getMessage();
        return path + line + ": " + cause;
    }
}
