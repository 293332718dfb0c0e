package sammy.eclipse.driver;

import static sammy.eclipse.driver.User.await;
import static sammy.eclipse.driver.User.inUi;

import java.util.List;
import org.eclipse.swt.browser.Browser;
import org.eclipse.swt.graphics.RGB;
import org.eclipse.swt.widgets.Control;
import org.eclipse.ui.PlatformUI;

/** The HTML report in the active editor, as Eclipse's own browser shows it. */
final class Report {
    private static final RGB CHART_BLUE = new RGB(0x25, 0x63, 0xc9);

    private Report() {}

    /** Without WebKit, Eclipse has none. */
    static boolean canBeShown() {
        return inUi(PlatformUI.getWorkbench().getBrowserSupport()::isInternalWebBrowserAvailable);
    }

    /** The names above the matrix, once the page's script has put them there. */
    static List<String> headings() {
        String script = "return [...document.querySelectorAll('.heading')].map(name => name.textContent).join('|')";
        await("the report's matrix", () -> !evaluate(script).isEmpty());
        return List.of(evaluate(script).split("\\|"));
    }

    static String text(String selector) {
        return evaluate("return document.querySelector('" + selector + "').textContent");
    }

    /** Scrolls to a chart or the matrix. The browser paints in a process of its own, long after the editor opens. */
    static void screenshot(String name, String selector) {
        evaluate("document.querySelector('" + selector + "').scrollIntoView()");
        await("the report to be painted", () -> User.pixels(browser(), CHART_BLUE) > 50);
        User.screenshot(name);
    }

    private static String evaluate(String script) {
        Browser browser = browser();
        return inUi(() -> browser.evaluate(script) instanceof String answer ? answer : "");
    }

    private static Browser browser() {
        return inUi(() -> User.controls(User.workbenchWindow().getShell()).filter(Browser.class::isInstance)
                .filter(Control::isVisible).map(Browser.class::cast).findFirst().orElseThrow());
    }
}
