package sammy.eclipse;

import de.ovgu.featureide.fm.core.base.IFeatureModel;
import de.ovgu.featureide.fm.core.configuration.Configuration;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.runtime.IProgressMonitor;
import org.eclipse.core.runtime.IStatus;
import org.eclipse.core.runtime.Status;
import org.eclipse.core.runtime.jobs.Job;
import org.eclipse.jface.dialogs.MessageDialog;
import sammy.client.Request;
import sammy.client.SammyException;
import sammy.client.SammyException.Reason;
import sammy.featureide.internal.Model;
import sammy.internal.Cancellable;
import sammy.internal.Extras;
import sammy.internal.KeptConfigurations;
import sammy.internal.ReportFiles;
import sammy.internal.Verdict;

/** Checks a sample's files and the proof in their JSON report against the model, as they are on disk now. */
final class CheckJob extends Job {
    private final IFile report;
    private final List<String> warnings = new ArrayList<>();
    /** What was checked. A report can narrow that, so the verdict names it. */
    private String subject;
    private volatile boolean cancelled;

    CheckJob(IFile report) {
        super("Checking " + Projects.nameOf(report));
        this.report = report;
        setUser(true);
    }

    @Override
    protected IStatus run(IProgressMonitor monitor) {
        monitor.beginTask("", IProgressMonitor.UNKNOWN);
        try {
            show(Cancellable.call(this::check, () -> cancelled |= monitor.isCanceled()));
        } catch (CancellationException | InterruptedException e) {
            return Status.CANCEL_STATUS;
        } catch (SammyException e) {
            Dialogs.later(() -> Dialogs.showFailure("Proof Not Checked", e, report.getProject()));
        } catch (Exception e) {
            return new Status(IStatus.ERROR, Settings.BUNDLE, "The check failed: " + e, e);
        }
        return Status.OK_STATUS;
    }

    private Verdict check() throws SammyException, IOException, InterruptedException {
        Path path = existing(Projects.pathOf(report));
        ReportFiles files = ReportFiles.read(new String(Files.readAllBytes(path), StandardCharsets.UTF_8));
        Coverage coverage = Arrays.stream(Coverage.values())
                .filter(choice -> files != null && choice.rule().equals(files.concrete)).findFirst()
                .orElseThrow(() -> new SammyException(Reason.BAD_INPUT,
                        path + " does not say which files and features it is about. Sample again for a new report."));
        Model model = Model.load(existing(Projects.pathOf(report.getProject()).resolve(files.model)));
        IFeatureModel tree = model.formula().getFeatureModel();
        KeptConfigurations rows = new KeptConfigurations(model.names(), Coverage.DECLARED.featuresOf(tree));
        for (String name : files.configurations) {
            checkCancel();
            Configuration file = Sampling.readConfiguration(existing(path.resolveSibling(name)));
            rows.add(name, file.getSelectedFeatureNames(), file.getUnselectedFeatureNames());
        }
        Extras extras = new Extras().proof(path);
        Request request = model.request(coverage.featuresOf(tree), coverage == Coverage.DECLARED, extras);
        rows.addTo(request, extras);
        warnings.addAll(rows.warnings());
        subject = "Model: " + files.model + ". " + coverage.label + ".";
        return Settings.sammy().check(request, progress -> checkCancel());
    }

    private void show(Verdict verdict) {
        String[] parts = (verdict.text + "\n").split("\n", 2);
        String details = Stream.concat(warnings.stream(), verdict.warnings.stream())
                .map(warning -> "warning: " + warning + "\n").collect(Collectors.joining("", parts[1], ""));
        Dialogs.later(() -> Dialogs.showVerdict("Proof Checked", parts[0] + "\n" + subject,
                Projects.shortened(details.trim(), report.getProject()),
                verdict.ok ? MessageDialog.INFORMATION : MessageDialog.ERROR));
    }

    private static Path existing(Path file) throws SammyException {
        if (!Files.isRegularFile(file)) {
            throw new SammyException(Reason.BAD_INPUT, file + " is missing. Restore it, or sample again.");
        }
        return file;
    }

    private boolean checkCancel() {
        if (cancelled) {
            throw new CancellationException();
        }
        return true;
    }
}
