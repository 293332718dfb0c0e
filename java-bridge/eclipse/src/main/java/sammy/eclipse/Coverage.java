package sammy.eclipse;

import de.ovgu.featureide.fm.core.base.IFeature;
import de.ovgu.featureide.fm.core.base.IFeatureModel;
import de.ovgu.featureide.fm.core.base.IFeatureStructure;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Which features' interactions to cover: the choices of `sammy sample --concrete`. */
enum Coverage {
    DECLARED("Concrete features, as in the Product Generator", IFeatureStructure::isConcrete),
    LEAVES("Leaves of the feature tree", feature -> !feature.hasChildren()),
    ALL("All features, abstract ones too", feature -> true);

    final String label;
    private final Predicate<IFeatureStructure> includes;

    Coverage(String label, Predicate<IFeatureStructure> includes) {
        this.label = label;
        this.includes = includes;
    }

    /** The value of `--concrete`. */
    String rule() {
        return name().toLowerCase(Locale.ROOT);
    }

    List<String> featuresOf(IFeatureModel model) {
        return model.getFeatures().stream().filter(feature -> includes.test(feature.getStructure()))
                .map(IFeature::getName).collect(Collectors.toList());
    }
}
