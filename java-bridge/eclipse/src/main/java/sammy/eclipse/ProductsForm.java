package sammy.eclipse;

import de.ovgu.featureide.fm.core.localization.StringTable;
import de.ovgu.featureide.ui.actions.generator.BuildProductsPage;
import de.ovgu.featureide.ui.actions.generator.IConfigurationBuilderBasics.OutputType;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.core.resources.IFile;
import org.eclipse.core.runtime.Platform;
import org.eclipse.jface.dialogs.IMessageProvider;
import org.eclipse.jface.layout.GridDataFactory;
import org.eclipse.jface.wizard.IWizardPage;
import org.eclipse.swt.SWT;
import org.eclipse.swt.layout.GridData;
import org.eclipse.swt.layout.GridLayout;
import org.eclipse.swt.widgets.Button;
import org.eclipse.swt.widgets.Combo;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.swt.widgets.Control;
import org.eclipse.swt.widgets.Event;
import org.eclipse.swt.widgets.Label;
import org.eclipse.swt.widgets.Scale;
import sammy.internal.Strengths;

/** The widgets of the Product Generator's page, which keeps them and most of their values private. */
final class ProductsForm {
    static final String SAMMY = "Sammy";

    /** An item that tells each of the page's combos, in their order. */
    private static final List<String> LANDMARKS = Arrays.asList(StringTable.T_WISE_CONFIGURATIONS, StringTable.YASA,
            StringTable.DISSIMILARITY, StringTable.OUTPUT_PRODUCTS);

    final BuildProductsPage page;
    private final Combo strategy;
    private final Combo algorithm;
    private final Combo order;
    private final Combo output;
    private final Scale strength;
    private final Scale orderStrength;
    private final Button test;
    private TimeLimitField timeLimit;
    private Switches switches;

    private ProductsForm(BuildProductsPage page, List<Combo> combos, List<Scale> scales, Button test) {
        this.page = page;
        strategy = combos.get(0);
        algorithm = combos.get(1);
        order = combos.get(2);
        output = combos.get(3);
        strength = scales.get(0);
        orderStrength = scales.get(1);
        this.test = test;
    }

    /** Null unless the wizard has just the widgets of FeatureIDE 3.12. Sammy would ignore any further choice. */
    static ProductsForm find(IWizardPage[] pages) {
        if (pages.length != 1 || !(pages[0] instanceof BuildProductsPage)) {
            return null;
        }
        List<Combo> combos = widgets(pages[0], Combo.class);
        List<Scale> scales = widgets(pages[0], Scale.class);
        List<Button> buttons = widgets(pages[0], Button.class);
        if (combos.size() != LANDMARKS.size() || scales.size() != 2 || buttons.size() != 1) {
            return null;
        }
        for (int i = 0; i < combos.size(); i++) {
            if (combos.get(i).indexOf(LANDMARKS.get(i)) < 0) {
                return null;
            }
        }
        Composite group = combos.get(1).getParent();
        boolean grid = group.getLayout() instanceof GridLayout && ((GridLayout) group.getLayout()).numColumns == 2
                && Arrays.stream(group.getChildren()).allMatch(child -> child.getLayoutData() instanceof GridData);
        return grid && scales.get(0).getParent() == group
                ? new ProductsForm((BuildProductsPage) pages[0], combos, scales, buttons.get(0)) : null;
    }

    void addSammy(boolean chosen, IFile model) {
        algorithm.add(SAMMY);
        addFields();
        switches.follow(model);
        // These run after FeatureIDE's listeners, which set the slider's range for its own algorithms.
        algorithm.addListener(SWT.Modify, event -> update());
        strategy.addListener(SWT.Modify, event -> update());
        if (chosen) {
            algorithm.setText(SAMMY);
        }
        update();
    }

    /**
     * Offers the JUnit switch just where tests run, which is for Java products; FeatureIDE offers it for new projects
     * instead. Warns while it is on in a Java that cannot run them.
     */
    void offerTests(boolean isJava) {
        Runnable update = () -> {
            test.setEnabled(isJava && outputType() == OutputType.PRODUCT && Platform.getBundle("org.junit") != null);
            page.setMessage(runsTests() ? ProductsJob.obstacleToTests() : null, IMessageProvider.WARNING);
        };
        output.addListener(SWT.Selection, event -> update.run());
        test.addListener(SWT.Selection, event -> update.run());
        update.run();
    }

    boolean runsTests() {
        return test.getEnabled() && test.getSelection();
    }

    void setTestSwitch(boolean on) {
        test.setSelection(on);
    }

    boolean isSammy() {
        return strategy().equals(StringTable.T_WISE_CONFIGURATIONS) && algorithm.getText().equals(SAMMY);
    }

    String strategy() {
        return strategy.getText();
    }

    int strength() {
        return strength.getSelection();
    }

    Duration acceptTimeLimit() {
        return timeLimit.accept();
    }

    void acceptSwitches(Plan plan) {
        switches.accept(plan);
    }

    String order() {
        return order.getText();
    }

    int orderStrength() {
        return orderStrength.getSelection();
    }

    OutputType outputType() {
        return Arrays.stream(OutputType.values()).filter(type -> type.displayName.equals(output.getText())).findFirst()
                .orElse(OutputType.CONFIGURATION);
    }

    /** Widens the grid of labels and fields by two columns, which only the algorithm's row fills by itself. */
    private void addFields() {
        separateLayoutData();
        Composite group = algorithm.getParent();
        Control[] cells = group.getChildren();
        for (int i = 1; i < cells.length; i += 2) {
            ((GridData) cells[i].getLayoutData()).horizontalSpan = cells[i] == algorithm ? 1 : 3;
        }
        ((GridLayout) group.getLayout()).numColumns = 4;
        timeLimit = new TimeLimitField(group);
        timeLimit.label.moveBelow(algorithm);
        timeLimit.seconds.moveBelow(timeLimit.label);
        GridDataFactory.swtDefaults().indent(10, 0).applyTo(timeLimit.label);
        switches = new Switches(group, 4);
        group.getParent().pack(true);
    }

    /** FeatureIDE gives all fields one GridData and all labels another, which also cuts off the larger ones. */
    private void separateLayoutData() {
        int labelWidth = widgets(page, Label.class).stream()
                .mapToInt(label -> label.computeSize(SWT.DEFAULT, SWT.DEFAULT).x).max().orElse(SWT.DEFAULT);
        below(page.getControl()).filter(control -> control.getLayoutData() instanceof GridData).forEach(control -> {
            GridData data = GridDataFactory.copyData((GridData) control.getLayoutData());
            data.widthHint = control instanceof Label ? labelWidth : data.widthHint;
            control.setLayoutData(data);
        });
    }

    private void update() {
        timeLimit.setEnabled(isSammy());
        switches.setEnabled(isSammy());
        if (isSammy()) {
            int nearest = Strengths.nearest(strength.getSelection());
            strength.setMaximum(Strengths.MOST);
            strength.setMinimum(Strengths.LEAST);
            strength.setSelection(nearest);
            strength.setEnabled(true);
            strength.notifyListeners(SWT.Selection, new Event()); // FeatureIDE then puts the number in the label.
        }
    }

    private static <T> List<T> widgets(IWizardPage page, Class<T> type) {
        return below(page.getControl()).filter(type::isInstance).map(type::cast).collect(Collectors.toList());
    }

    private static Stream<Control> below(Control control) {
        Control[] children = control instanceof Composite ? ((Composite) control).getChildren() : new Control[0];
        return Stream.concat(Stream.of(control), Arrays.stream(children).flatMap(ProductsForm::below));
    }
}
