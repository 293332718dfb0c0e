package sammy.eclipse;

import de.ovgu.featureide.core.IFeatureProject;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics;
import java.io.File;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.resources.IFolder;
import org.eclipse.core.resources.IMarker;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.resources.IWorkspaceRoot;
import org.eclipse.core.resources.ResourcesPlugin;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.jdt.core.IClasspathEntry;
import org.eclipse.jdt.core.IJavaProject;
import org.eclipse.jdt.core.JavaCore;
import org.eclipse.jdt.core.compiler.batch.BatchCompiler;

/** Compiles products with Eclipse's compiler, at the project's Java level and against its build path. */
final class ProductsCompiler {
    private static final Pattern ERROR = Pattern.compile("^(.+\\.java):(\\d{1,9}): error: (.*)$", Pattern.MULTILINE);

    private final IFeatureProject project;
    private final IFolder classes;
    private final String level;
    private final List<File> libraries = new ArrayList<>();
    /** The source folders that all products have in common. */
    private final List<File> sharedSources = new ArrayList<>();

    ProductsCompiler(IFeatureProject project, IFolder classes) throws CoreException {
        this.project = project;
        this.classes = classes;
        IJavaProject java = JavaCore.create(project.getProject());
        // No lower than the compiler accepts, and no higher than Eclipse's own Java, in which the tests run.
        Comparator<String> byAge = Comparator.comparing(Double::valueOf);
        String wanted = BinaryOperator.maxBy(byAge).apply("1.8", java.getOption(JavaCore.COMPILER_SOURCE, true));
        level = BinaryOperator.minBy(byAge).apply(wanted, System.getProperty("java.specification.version"));
        IWorkspaceRoot root = ResourcesPlugin.getWorkspace().getRoot();
        for (IClasspathEntry entry : java.getResolvedClasspath(true)) {
            IResource member = root.findMember(entry.getPath());
            if (entry.getEntryKind() == IClasspathEntry.CPE_LIBRARY) {
                libraries.add((member == null ? entry.getPath() : member.getLocation()).toFile());
            } else if (member instanceof IProject && entry.getEntryKind() == IClasspathEntry.CPE_PROJECT) {
                IResource output = root.findMember(JavaCore.create((IProject) member).getOutputLocation());
                if (output != null) {
                    libraries.add(output.getLocation().toFile());
                }
            } else if (member instanceof IFolder && !isComposed(member)) {
                sharedSources.add(member.getLocation().toFile());
            }
        }
        libraries.removeIf(file -> file.getName().equals("jrt-fs.jar")); // It stands for the JRE's modules.
    }

    List<File> libraries() {
        return libraries;
    }

    /** Returns the errors, and marks each in its file as FeatureIDE would. After an error, no class is left. */
    List<String> compile(IFolder product) throws CoreException {
        Map<File, IFile> sources = new LinkedHashMap<>();
        product.accept(member -> {
            if (member instanceof IFile && "java".equals(member.getFileExtension())) {
                sources.put(member.getLocation().toFile(), (IFile) member);
            }
            return true;
        });
        StringWriter output = new StringWriter();
        PrintWriter printer = new PrintWriter(output);
        if (sources.isEmpty() || BatchCompiler.compile(arguments(sources.keySet()), printer, printer, null)) {
            return Collections.emptyList();
        }
        classes.delete(true, null);
        classes.create(IResource.FORCE | IResource.DERIVED, true, null);
        List<String> errors = new ArrayList<>();
        Set<IFile> marked = new LinkedHashSet<>();
        for (Matcher error = ERROR.matcher(output.toString()); error.find();) {
            File file = new File(error.group(1));
            errors.add(file.getName() + ":" + error.group(2) + ": " + error.group(3));
            if (sources.containsKey(file)) {
                mark(sources.get(file), Integer.parseInt(error.group(2)), product.getName() + " " + error.group(3));
                marked.add(sources.get(file));
            }
        }
        marked.forEach(file -> project.getComposer().postCompile(null, file)); // Carries the marks to the features.
        return errors.isEmpty() ? Collections.singletonList(output.toString().trim()) : errors;
    }

    /** Such a folder holds the current configuration's product, whose classes would hide that this one lacks them. */
    private boolean isComposed(IResource folder) {
        return Stream.of(project.getBuildFolder(), project.getSourceFolder())
                .anyMatch(own -> own != null && own.getFullPath().isPrefixOf(folder.getFullPath()));
    }

    private String[] arguments(Set<File> sources) throws CoreException {
        File target = classes.getLocation().toFile();
        // This compiler takes sources from the class path too, and compiles those that are needed.
        String classPath = Stream.of(Collections.singletonList(target), sharedSources, libraries).flatMap(List::stream)
                .map(File::getPath).collect(Collectors.joining(File.pathSeparator));
        Stream<String> options = Stream.of("-source", level, "-target", level, "-g", "-nowarn", "-Xemacs", "-proc:none",
                "-encoding", project.getProject().getDefaultCharset(), "-classpath", classPath, "-d", target.getPath());
        return Stream.concat(options, sources.stream().map(File::getPath)).toArray(String[]::new);
    }

    /** In an Eclipse where FeatureIDE's own attempt to compile works, the mark is there already. */
    private static void mark(IFile file, int line, String message) throws CoreException {
        String type = IConfigurationBuilderBasics.PROBLEM_MARKER;
        if (Arrays.stream(file.findMarkers(type, false, IResource.DEPTH_ZERO)).noneMatch(other ->
                other.getAttribute(IMarker.LINE_NUMBER, 0) == line
                        && other.getAttribute(IMarker.MESSAGE, "").equals(message))) {
            file.createMarker(type).setAttributes(new String[] {IMarker.LINE_NUMBER, IMarker.MESSAGE, IMarker.SEVERITY},
                    new Object[] {line, message, IMarker.SEVERITY_ERROR});
        }
    }
}
