package sammy.eclipse.driver;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.core.runtime.jobs.Job;
import org.eclipse.swt.SWT;
import org.eclipse.swt.graphics.GC;
import org.eclipse.swt.graphics.Image;
import org.eclipse.swt.graphics.ImageData;
import org.eclipse.swt.graphics.ImageLoader;
import org.eclipse.swt.graphics.RGB;
import org.eclipse.swt.graphics.Rectangle;
import org.eclipse.swt.widgets.Button;
import org.eclipse.swt.widgets.Composite;
import org.eclipse.swt.widgets.Control;
import org.eclipse.swt.widgets.Display;
import org.eclipse.swt.widgets.Event;
import org.eclipse.swt.widgets.Label;
import org.eclipse.swt.widgets.Shell;
import org.eclipse.swt.widgets.Text;
import org.eclipse.ui.IWorkbenchWindow;
import org.eclipse.ui.PlatformUI;

/** Reads and works the workbench's widgets from the driver's thread. Windows are found by the start of their title. */
final class User {
    static final Display DISPLAY = PlatformUI.getWorkbench().getDisplay();
    private static final long MILLISECOND = 1_000_000;

    private User() {}

    static void check(boolean condition, Object explanation) {
        if (!condition) {
            throw new AssertionError(explanation);
        }
    }

    static void await(String what, BooleanSupplier condition) {
        await(what, 60, condition);
    }

    static void await(String what, int seconds, BooleanSupplier condition) {
        long deadline = System.nanoTime() + seconds * 1000 * MILLISECOND;
        while (!condition.getAsBoolean()) {
            check(System.nanoTime() < deadline, "gave up waiting for " + what);
            LockSupport.parkNanos(30 * MILLISECOND);
        }
    }

    static <T> T inUi(Supplier<T> query) {
        AtomicReference<T> answer = new AtomicReference<>();
        DISPLAY.syncExec(() -> answer.set(query.get()));
        return answer.get();
    }

    static IWorkbenchWindow workbenchWindow() {
        return PlatformUI.getWorkbench().getWorkbenchWindows()[0];
    }

    static void fillScreen() {
        DISPLAY.syncExec(() -> workbenchWindow().getShell().setBounds(DISPLAY.getBounds()));
    }

    static Shell window(String title) {
        await("the window " + title, () -> findWindow(title) != null);
        return findWindow(title);
    }

    /** The first control of this type after the first label that starts so. */
    static <T extends Control> T field(String title, String label, Class<T> type) {
        Shell shell = window(title);
        return inUi(() -> controls(shell).dropWhile(control -> !(control instanceof Label name
                && name.getText().replace("&", "").startsWith(label) && name.getText().contains(":")))
                .filter(type::isInstance).map(type::cast).findFirst().orElseThrow());
    }

    static <T extends Control> void edit(String title, String label, Class<T> type, Consumer<T> change) {
        T control = field(title, label, type);
        DISPLAY.syncExec(() -> change.accept(control));
    }

    static void tick(String title, String label, boolean ticked) {
        Button box = button(title, label);
        check(inUi(box::isEnabled), label + " is disabled");
        DISPLAY.syncExec(() -> box.setSelection(ticked));
    }

    static boolean isTicked(String title, String label) {
        return inUi(button(title, label)::getSelection);
    }

    static boolean canPress(String title, String label) {
        return inUi(button(title, label)::isEnabled);
    }

    /** Does not wait for the effect, which may be a modal dialog. */
    static void press(String title, String label) {
        await("the button " + label, () -> canPress(title, label));
        Button button = button(title, label);
        DISPLAY.asyncExec(() -> button.notifyListeners(SWT.Selection, new Event()));
    }

    static void pressToClose(String title, String label) {
        Shell shell = window(title);
        press(title, label);
        await(title + " to close", shell::isDisposed);
    }

    /** Waits until the window shows this text, and returns all that it shows. */
    static String read(String title, String expected) {
        await("\"" + expected + "\" in " + title, () -> shows(title, expected));
        return inUi(() -> textOf(findWindow(title)));
    }

    static boolean shows(String title, String expected) {
        return inUi(() -> findWindow(title) != null && textOf(findWindow(title)).contains(expected));
    }

    static List<Job> jobs() {
        return Stream.of(Job.getJobManager().find(null)).filter(job -> job.getName().startsWith("Sampling")).toList();
    }

    static void closeDialogs() {
        jobs().forEach(Job::cancel);
        DISPLAY.syncExec(() -> Stream.of(workbenchWindow().getShell().getShells())
                .filter(shell -> !shell.isDisposed() && shell.isVisible()).forEach(Shell::close));
    }

    static void screenshot(String name) {
        long painted = System.nanoTime() + 700 * MILLISECOND;
        await("the screen to settle", () -> System.nanoTime() > painted);
        ImageLoader file = new ImageLoader();
        file.data = new ImageData[] {screen()};
        String path = Path.of(System.getProperty("driver.screenshots"), name + ".png").toString();
        DISPLAY.syncExec(() -> file.save(path, SWT.IMAGE_PNG));
    }

    /** How many pixels of this colour the screen shows where the control is. */
    static long pixels(Control control, RGB colour) {
        ImageData screen = screen();
        Rectangle area = inUi(() -> DISPLAY.map(control.getParent(), null, control.getBounds())
                .intersection(DISPLAY.getBounds()));
        return IntStream.range(0, area.width * area.height)
                .map(i -> screen.getPixel(area.x + i % area.width, area.y + i / area.width))
                .filter(pixel -> screen.palette.getRGB(pixel).equals(colour)).count();
    }

    private static ImageData screen() {
        return inUi(() -> {
            Image image = new Image(DISPLAY, DISPLAY.getBounds().width, DISPLAY.getBounds().height);
            GC screen = new GC(DISPLAY);
            screen.copyArea(image, 0, 0);
            ImageData data = image.getImageData();
            screen.dispose();
            image.dispose();
            return data;
        });
    }

    private static String textOf(Shell shell) {
        return controls(shell).map(control -> control instanceof Label label ? label.getText()
                : control instanceof Text field ? field.getText() : "").collect(Collectors.joining("\n"));
    }

    private static Shell findWindow(String title) {
        return inUi(() -> Stream.of(DISPLAY.getShells())
                .filter(shell -> shell.isVisible() && shell.getText().startsWith(title)).findFirst().orElse(null));
    }

    private static Button button(String title, String label) {
        Shell shell = window(title);
        return inUi(() -> controls(shell).filter(Button.class::isInstance).map(Button.class::cast)
                .filter(button -> button.getText().replace("&", "").startsWith(label)).findFirst().orElseThrow());
    }

    static Stream<Control> controls(Control root) {
        return root instanceof Composite parent
                ? Stream.concat(Stream.of(root), Stream.of(parent.getChildren()).flatMap(User::controls))
                : Stream.of(root);
    }
}
