package sammy.eclipse;

import org.eclipse.core.expressions.PropertyTester;
import org.eclipse.core.resources.IResource;

/** Decides whether a context menu offers Sammy. */
public final class ModelTester extends PropertyTester {
    @Override
    public boolean test(Object receiver, String property, Object[] arguments, Object expected) {
        return Projects.modelOf((IResource) receiver) != null;
    }
}
