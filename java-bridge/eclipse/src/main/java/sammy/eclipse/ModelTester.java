package sammy.eclipse;

import org.eclipse.core.expressions.PropertyTester;
import org.eclipse.core.resources.IProject;
import org.eclipse.core.resources.IResource;
import org.eclipse.core.runtime.Adapters;

/** Decides whether and where a menu offers Sammy. It is asked about selected elements and editor inputs. */
public final class ModelTester extends PropertyTester {
    @Override
    public boolean test(Object receiver, String property, Object[] arguments, Object expected) {
        IResource resource = Adapters.adapt(receiver, IResource.class);
        if (resource == null || resource.getProject() == null) {
            return false;
        }
        if (property.equals("hasFeatureIdeMenu")) {
            return Projects.hasFeatureIdeMenu(resource.getProject());
        }
        return resource instanceof IProject ? Projects.modelsOf((IProject) resource).findFirst().isPresent()
                : Projects.isModel(resource);
    }
}
