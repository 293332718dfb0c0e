package sammy.eclipse;

import org.eclipse.core.commands.AbstractHandler;
import org.eclipse.core.commands.ExecutionEvent;
import org.eclipse.core.commands.ExecutionException;
import org.eclipse.core.commands.IHandler;
import org.eclipse.core.runtime.CoreException;
import org.eclipse.core.runtime.IConfigurationElement;
import org.eclipse.core.runtime.Platform;

/**
 * Takes over FeatureIDE's Product Generator command, whose list of algorithms has no extension point. The classes named
 * Products... do the work. They need FeatureIDE's user interface, so a build against its library alone lacks them.
 * Then, and if they do not fit the installed FeatureIDE, the command goes back to FeatureIDE's own handler.
 */
public final class ProductGeneratorHandler extends AbstractHandler {
    @Override
    public Object execute(ExecutionEvent event) throws ExecutionException {
        try {
            return ((IHandler) Class.forName("sammy.eclipse.ProductsHandler").getDeclaredConstructor().newInstance())
                    .execute(event);
        } catch (ReflectiveOperationException | LinkageError e) {
            Settings.logInfo("Sammy is not in the Product Generator, as it was not built for this FeatureIDE: " + e);
            return stockHandler(event.getCommand().getId()).execute(event);
        }
    }

    private static IHandler stockHandler(String command) throws ExecutionException {
        for (IConfigurationElement handler : Platform.getExtensionRegistry()
                .getConfigurationElementsFor("org.eclipse.ui.handlers")) {
            if (command.equals(handler.getAttribute("commandId"))
                    && !handler.getContributor().getName().equals(Settings.BUNDLE)) {
                try {
                    return (IHandler) handler.createExecutableExtension("class");
                } catch (CoreException e) {
                    throw new ExecutionException("FeatureIDE's Product Generator cannot be loaded", e);
                }
            }
        }
        throw new ExecutionException("FeatureIDE has no handler for " + command);
    }
}
