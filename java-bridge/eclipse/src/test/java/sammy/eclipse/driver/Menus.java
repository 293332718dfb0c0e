package sammy.eclipse.driver;

import static sammy.eclipse.driver.User.DISPLAY;
import static sammy.eclipse.driver.User.check;
import static sammy.eclipse.driver.User.controls;
import static sammy.eclipse.driver.User.inUi;
import static sammy.eclipse.driver.User.workbenchWindow;

import java.util.List;
import java.util.stream.Stream;
import org.eclipse.core.resources.IResource;
import org.eclipse.jface.viewers.StructuredSelection;
import org.eclipse.swt.SWT;
import org.eclipse.swt.widgets.Event;
import org.eclipse.swt.widgets.Menu;
import org.eclipse.swt.widgets.MenuItem;
import org.eclipse.swt.widgets.ToolBar;
import org.eclipse.swt.widgets.ToolItem;
import org.eclipse.swt.widgets.Tree;
import org.eclipse.ui.IPageLayout;
import org.eclipse.ui.IViewPart;
import org.eclipse.ui.part.ISetSelectionTarget;

/** The Project Explorer's context menu with FeatureIDE's submenu, the Project menu and the toolbar. */
final class Menus {
    private Menus() {}

    static List<MenuItem> items(IResource resource, String text) {
        return inUi(() -> matching(contextMenu(resource), "FeatureIDE", text));
    }

    static void choose(IResource resource, String text) {
        List<MenuItem> items = items(resource, text);
        check(items.size() == 1, items.size() + " menu items \"" + text + "\" for " + resource);
        DISPLAY.asyncExec(() -> {
            for (Menu menu = items.get(0).getParent(); menu != null; menu = menu.getParentMenu()) {
                menu.notifyListeners(SWT.Hide, new Event());
            }
            items.get(0).notifyListeners(SWT.Selection, new Event());
        });
    }

    static boolean isInProjectMenu(String text) {
        return inUi(() -> !matching(workbenchWindow().getShell().getMenuBar(), "Project", text).isEmpty());
    }

    /** Null if the toolbar has no button with this tooltip. */
    static ToolItem toolItem(String tooltip) {
        return inUi(() -> controls(workbenchWindow().getShell()).filter(ToolBar.class::isInstance)
                .flatMap(bar -> Stream.of(((ToolBar) bar).getItems()))
                .filter(item -> tooltip.equals(item.getToolTipText())).findFirst().orElse(null));
    }

    private static List<MenuItem> matching(Menu menu, String submenu, String text) {
        menu.notifyListeners(SWT.Show, new Event());
        return Stream.of(menu.getItems()).flatMap(item -> item.getText().replace("&", "").equals(submenu)
                ? matching(item.getMenu(), null, text).stream()
                : Stream.of(item).filter(each -> each.getText().equals(text))).toList();
    }

    private static Menu contextMenu(IResource resource) {
        IViewPart explorer = workbenchWindow().getActivePage().findView(IPageLayout.ID_PROJECT_EXPLORER);
        workbenchWindow().getShell().forceActive();
        workbenchWindow().getActivePage().activate(explorer);
        ((ISetSelectionTarget) explorer).selectReveal(new StructuredSelection(resource));
        return controls(workbenchWindow().getShell()).filter(control -> control instanceof Tree tree
                && Stream.of(tree.getSelection()).anyMatch(item -> resource.equals(item.getData())))
                .findFirst().orElseThrow().getMenu();
    }
}
