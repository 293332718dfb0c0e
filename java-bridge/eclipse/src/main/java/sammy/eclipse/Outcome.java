package sammy.eclipse;

import java.util.List;
import org.eclipse.core.resources.IFile;

/** What a finished job has written, and what there is to say about it. */
final class Outcome {
    final List<IFile> configurations;
    /** The HTML report, or null if there is none. */
    final IFile report;
    /** The JSON report, or null if it could not be written. */
    final IFile proof;
    final String summary;
    /** Warnings and repairs, a line each. */
    final String remarks;

    Outcome(List<IFile> configurations, IFile report, IFile proof, String summary, String remarks) {
        this.configurations = configurations;
        this.report = report;
        this.proof = proof;
        this.summary = summary;
        this.remarks = remarks;
    }
}
