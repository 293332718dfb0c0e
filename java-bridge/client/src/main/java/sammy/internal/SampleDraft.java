package sammy.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import sammy.client.SammyException;
import sammy.client.SammyException.Reason;

/**
 * A sample's files, written aside and then moved into their folder as sammy-00001.xml and onwards.
 *
 * <p>The folder ends up either with the whole new sample or as it was: each change is noted with the way to undo it.
 * The {@code step} callbacks are run before each file, and cancel by throwing.
 */
public final class SampleDraft implements AutoCloseable {
    private static final Pattern CONFIGURATION = Pattern.compile("sammy-(\\d{5,8})\\.xml");
    private static final Pattern REPORT = Pattern.compile("sammy-report(-\\d{1,8})?\\.(html|json)");
    private static final String PAGE = ".html";
    private static final String PROOF = ".json";

    /** Deletes a file of the earlier sample. Eclipse's way of doing so keeps it in the local history. */
    public interface Remover {
        void remove(String name) throws IOException;
    }

    private final Path home;
    private final Path fresh;
    private final Path backups;
    private int count;
    private Function<List<String>, ReportFiles> subject;
    private String reportStem;
    private boolean holdsTheOnlyCopy;

    /** Works in a new folder below this one. */
    public SampleDraft(Path scratch) throws IOException {
        home = Files.createTempDirectory(Files.createDirectories(scratch), "draft");
        fresh = Files.createDirectory(home.resolve("new"));
        backups = Files.createDirectory(home.resolve("earlier"));
    }

    /** The names of the files that earlier samples left in the folder, configurations first. */
    public static List<String> earlierFiles(Path folder) {
        String[] names = folder.toFile().list();
        return Arrays.stream(names == null ? new String[0] : names)
                .filter(name -> isSampleFile(name) && Files.isRegularFile(folder.resolve(name))).sorted()
                .collect(Collectors.toList());
    }

    public static boolean isSampleFile(String name) {
        return CONFIGURATION.matcher(name).matches() || isReport(name);
    }

    public static boolean isReport(String name) {
        return REPORT.matcher(name).matches();
    }

    /** The JSON report that belongs to a report of either kind. */
    public static String proofOf(String report) {
        return report.replace(PAGE, PROOF);
    }

    /** Where to put the HTML report, if there is to be one. */
    public Path report() {
        return fresh.resolve("sammy-report" + PAGE);
    }

    /** Where to put the JSON report. */
    public Path proof() {
        return fresh.resolve("sammy-report" + PROOF);
    }

    /** The name under which the HTML report was published, or null. */
    public String reportName() {
        return Files.exists(report()) ? reportStem + PAGE : null;
    }

    /** The name under which the JSON report was published, or null. */
    public String proofName() {
        return Files.exists(proof()) ? reportStem + PROOF : null;
    }

    /** {@code subject} gets the names under which the files are published, and says what the reports speak of. */
    public void write(int files, IntFunction<String> content, Function<List<String>, ReportFiles> subject,
            Runnable step) throws IOException {
        this.subject = subject;
        for (count = 0; count < files; count++) {
            step.run();
            Files.write(fresh.resolve(name(count + 1)), content.apply(count).getBytes(UTF_8));
        }
    }

    /**
     * Replaces the named files, numbers the new ones after all that stay, and returns the configurations' names. If
     * the folder cannot be changed, the exception gives the cause and says where the sample is instead.
     */
    public List<String> publish(Path folder, Collection<String> replaced, Remover remover, Runnable step)
            throws SammyException {
        Deque<Rescue.Attempt> undo = new ArrayDeque<>();
        try {
            create(folder, undo);
            for (String name : replaced) {
                step.run();
                retire(folder.resolve(name), remover, undo);
            }
            return moveInto(folder, step, undo);
        } catch (IOException e) {
            String undone = rollBack(undo);
            throw new SammyException(Reason.BAD_INPUT,
                    folder + ": cannot write: " + Rescue.cause(e) + ". " + undone + rescue(folder));
        } catch (RuntimeException e) {
            String undone = rollBack(undo);
            if (!undone.isEmpty()) {
                throw new SammyException(Reason.BAD_INPUT, folder + ": " + undone.trim());
            }
            throw e;
        }
    }

    @Override
    public void close() {
        if (!holdsTheOnlyCopy) {
            delete(home.toFile());
        }
    }

    private static void create(Path folder, Deque<Rescue.Attempt> undo) throws IOException {
        if (!Files.isDirectory(folder)) {
            create(folder.getParent(), undo);
            Files.createDirectory(folder);
            undo.push(() -> folder.toFile().delete());
        }
    }

    private void retire(Path file, Remover remover, Deque<Rescue.Attempt> undo) throws IOException {
        if (Files.exists(file)) {
            String name = file.getFileName().toString();
            Path backup = Files.copy(file, backups.resolve(name), StandardCopyOption.COPY_ATTRIBUTES);
            undo.push(() -> {
                if (!Files.exists(file)) {
                    Files.move(backup, file);
                }
            });
            Rescue.retry(() -> remover.remove(name));
        }
    }

    private List<String> moveInto(Path folder, Runnable step, Deque<Rescue.Attempt> undo) throws IOException {
        int last = earlierFiles(folder).stream().map(CONFIGURATION::matcher).filter(Matcher::matches)
                .mapToInt(name -> Integer.parseInt(name.group(1))).max().orElse(0);
        List<String> names = new ArrayList<>();
        for (int number = 1; number <= count; number++) {
            step.run();
            names.add(name(last + number));
            move(fresh.resolve(name(number)), folder.resolve(name(last + number)), undo);
        }
        reportStem = "sammy-report";
        for (int number = 2; Files.exists(folder.resolve(reportStem + PAGE))
                || Files.exists(folder.resolve(reportStem + PROOF)); number++) {
            reportStem = "sammy-report-" + number;
        }
        ReportFiles files = subject.apply(names);
        moveFilledIn(report(), files::inPage, folder.resolve(reportStem + PAGE), undo);
        moveFilledIn(proof(), files::inReport, folder.resolve(reportStem + PROOF), undo);
        return names;
    }

    /** The blank report stays, since a second attempt in another folder has other names. */
    private void moveFilledIn(Path blank, UnaryOperator<String> fill, Path target, Deque<Rescue.Attempt> undo)
            throws IOException {
        if (Files.exists(blank)) {
            byte[] filled = fill.apply(new String(Files.readAllBytes(blank), UTF_8)).getBytes(UTF_8);
            move(Files.write(home.resolve(blank.getFileName()), filled), target, undo);
        }
    }

    private static void move(Path from, Path to, Deque<Rescue.Attempt> undo) throws IOException {
        Rescue.retry(() -> Files.move(from, to));
        undo.push(() -> Files.move(to, from));
    }

    /** Returns a sentence if not all could be undone, and else nothing. */
    private String rollBack(Deque<Rescue.Attempt> undo) {
        for (Rescue.Attempt attempt : undo) {
            try {
                attempt.run();
            } catch (IOException e) {
                holdsTheOnlyCopy = true;
            }
        }
        return holdsTheOnlyCopy ? "It could not be restored; what is missing is in " + backups + ". " : "";
    }

    private String rescue(Path folder) {
        Path spare = Rescue.nearbyName(folder.getParent(), folder.getFileName().toString());
        Deque<Rescue.Attempt> undo = new ArrayDeque<>();
        try {
            create(spare, undo);
            moveInto(spare, () -> {}, undo);
        } catch (IOException e) {
            rollBack(undo);
            holdsTheOnlyCopy = true;
            spare = fresh;
        }
        return "The new sample is in " + spare + " instead.";
    }

    private static String name(int number) {
        return String.format(Locale.ROOT, "sammy-%05d.xml", number);
    }

    private static void delete(File file) {
        File[] members = file.listFiles();
        Arrays.stream(members == null ? new File[0] : members).forEach(SampleDraft::delete);
        file.delete();
    }
}
